"""`harlab train`: one experiment or a sweep."""

import argparse
import textwrap
from pathlib import Path

from harlab.errors import HarlabError
from harlab.paths import CONF, settings_folder

_EXAMPLE = "harlab train -m model=hybrid,random_forest window.seconds=2,3 'seeds=[0]'"
_LISTED_GROUPS = ("model", "dataset", "task", "split", "features", "augment", "experiment")


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(
        prog="harlab train",
        description="Train from Hydra overrides, into sweeps/ and MLflow.",
        epilog="\n".join([*map(_choices, _LISTED_GROUPS), f"\nExample: {_EXAMPLE}"]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("-m", "--multirun", action="store_true", help="sweep over listed values")
    parser.add_argument("--name", help="the name of its MLflow experiment")
    earlier = parser.add_mutually_exclusive_group()
    earlier.add_argument("--resume", type=Path, metavar="SWEEP", help="run its unfinished jobs")
    earlier.add_argument("--again", type=Path, metavar="SWEEP", help="run it anew, as it was set")
    parser.add_argument("overrides", nargs="*", metavar="OVERRIDE", help="key=value")
    options = parser.parse_intermixed_args(arguments)
    if (options.resume or options.again) and (options.overrides or options.name):
        flag = "--resume" if options.resume else "--again"
        raise HarlabError(f"{flag} runs a sweep as it was launched, so it takes no overrides")

    # They take seconds to import, which --help need not pay.
    from harlab.cli.sweep_report import launch_and_report
    from harlab.experiments.sweep import Sweep

    if options.resume:
        sweep = Sweep.load(options.resume)
        sweep.prepare_to_resume()
    elif options.again:
        sweep = Sweep.load(options.again).again()
    else:
        sweep = Sweep.plan(options.overrides, options.multirun, options.name)
    launch_and_report(sweep)


def _choices(group: str) -> str:
    names = ", ".join(
        sorted(file.stem for file in (settings_folder() / CONF / group).glob("*.yaml"))
    )
    return textwrap.fill(names, 80, initial_indent=f"{group + '=':13}", subsequent_indent=" " * 13)
