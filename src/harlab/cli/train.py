"""`harlab train`: one experiment or a sweep."""

import argparse
import shlex
import sys
from pathlib import Path

from harlab.errors import HarlabError
from harlab.evaluation import leaderboard, scores
from harlab.evaluation.tables import scores_table
from harlab.pipeline.compose import read_params
from harlab.pipeline.experiments import fine_tuning_verdict
from harlab.pipeline.sweep import Sweep
from harlab.storage import write_csv


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(
        prog="harlab train",
        description="Train from Hydra overrides, into sweeps/ and MLflow.",
        epilog="Example: harlab train -m model=hybrid,random_forest window.seconds=2,3 seeds=[0]",
    )
    parser.add_argument("-m", "--multirun", action="store_true", help="sweep over listed values")
    parser.add_argument("--resume", type=Path, metavar="SWEEP", help="run its unfinished jobs")
    parser.add_argument("overrides", nargs="*", metavar="OVERRIDE", help="key=value")
    options = parser.parse_intermixed_args(arguments)
    if options.resume and options.overrides:
        raise HarlabError("--resume runs a sweep as it was launched, so it takes no overrides")
    read_params()
    if options.resume:
        sweep = Sweep.load(options.resume)
    else:
        sweep = Sweep.plan(options.overrides, options.multirun)
    try:
        sweep.launch()
    except (HarlabError, KeyboardInterrupt):
        _show_results(sweep)
        print(f"harlab: {_what_is_left(sweep)}", file=sys.stderr)
        raise
    _show_results(sweep)
    if causes := list(sweep.unfinished().items()):
        if len(sweep.jobs) == 1:
            raise HarlabError(": ".join(map(str, causes[0])))
        sys.exit(f"harlab: {_what_is_left(sweep)}")


def _show_results(sweep: Sweep) -> None:
    if not (results := sweep.results()):
        return
    runs = scores.stacked(scores.runs, results)
    board = leaderboard.summarise(results, runs)
    write_csv(sweep.folder / "runs.csv", runs)
    write_csv(sweep.folder / "comparison.csv", board)
    for table in (scores.per_placement, scores.per_person):
        write_csv(sweep.folder / f"{table.__name__}.csv", scores.stacked(table, results))
    print(f"\n{scores_table(board)}\n")
    protocols: dict[str, list[str]] = {}
    for result in results:
        protocols.setdefault(scores.who_was_tested(result), []).append(result.name)
    for protocol, names in protocols.items():
        print(f"{'; '.join(names)}: {protocol}" if len(protocols) > 1 else protocol)
    if board["simulated"].any():
        print("These numbers come from simulated recordings.")
    if board["leaky"].any():
        print("The same people were trained and tested on, so new people may score less.")
    for line in (line for result in results for line in fine_tuning_verdict(result)):
        print(line)
    for result in results:
        print(f"{result.name}: {result.model_file}", flush=True)


def _what_is_left(sweep: Sweep) -> str:
    left = sweep.unfinished()
    lines = [f"{len(sweep.jobs) - len(left)} of {len(sweep.jobs)} jobs finished."]
    lines += [f"  {name}: {cause or 'not finished'}" for name, cause in left.items()]
    resume = shlex.join(["harlab", "train", "--resume", sweep.folder.as_posix()])
    lines.append(f"To go on, run `{resume}`. After a change of conf/, repeat your command instead.")
    return "\n".join(lines if left else lines[:1])
