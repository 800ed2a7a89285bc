"""`harlab search`: better settings for one model, by its validation people."""

import argparse

from harlab.errors import HarlabError
from harlab.experiments.search import Search
from harlab.experiments.spaces import SPACES, Space
from harlab.export.seen import SEARCHED_SUFFIX
from harlab.paths import CONF, SWEEPS
from harlab.pipeline.compose import compose, parse_overrides
from harlab.results import TRIALS_FILE
from harlab.storage import write_text
from harlab.tracking.store import SEARCHES, try_to_log


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(
        prog="harlab search",
        description="Search a model's settings with Optuna. The same command again goes on.",
        epilog="Example: harlab search model=gradient_boosting --minutes 5",
    )
    parser.add_argument(
        "--minutes", type=float, default=10, help="of processor time in all trials (default: 10)"
    )
    parser.add_argument("--trials", type=int, help="stop after so many, if that comes first")
    parser.add_argument("--space", help=f"a file of {SPACES} (default: the model's family's)")
    parser.add_argument("overrides", nargs="*", metavar="OVERRIDE", help="as for `harlab train`")
    options = parser.parse_intermixed_args(arguments)
    if not options.minutes > 0 or (options.trials is not None and options.trials < 1):
        raise HarlabError("--minutes and --trials take a number above 0")
    if swept := [each for each in parse_overrides(options.overrides) if each.is_sweep_override()]:
        raise HarlabError(f"{swept[0].input_line} has several values; a search takes one")
    experiment = compose(options.overrides)
    model, space = experiment.choices["model"], Space.find(experiment, options.space)
    search = Search(experiment, space, options.minutes, options.trials)
    folder = SWEEPS / f"search-{model}-{search.key}"
    trials = search.run(folder)
    try_to_log(trials, SEARCHES)
    faults = [each.fault for each in trials.tried if each.settings]
    if faults and all(faults):
        raise HarlabError(f"every trial of the space failed, the last with: {faults[-1]}")
    config, name = search.config_of(trials, compose([f"model={model}"])), model + SEARCHED_SUFFIX
    for place in (folder, CONF / "model"):
        write_text(place / f"{name}.yaml", config)
    own, best = (100 * (each.val_macro_f1 or 0) for each in (trials.default, trials.best))
    print(
        f"\nValidation macro-F1 is {best:.1f} at best, and {own:.1f} with {model}'s own settings."
    )
    if trials.simulated:
        print("These numbers come from simulated recordings.")
    print(f"All {len(trials.tried)} trials: {folder / TRIALS_FILE}")
    print(
        f"The best is model={name}. `harlab train` tests it on people new to the search, "
        f"and so does `dvc repro` with `seeds: [{trials.seed}]`."
    )
