"""`harlab train`: one experiment or a sweep."""

import argparse

from harlab.errors import HarlabError
from harlab.evaluation import leaderboard, scores
from harlab.evaluation.tables import scores_table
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
    parser.add_argument("overrides", nargs="*", metavar="OVERRIDE", help="key=value")
    options = parser.parse_intermixed_args(arguments)
    sweep = Sweep.plan(options.overrides, options.multirun)
    sweep.launch(options.overrides)
    if results := sweep.results():
        runs = scores.stacked(scores.runs, results)
        board = leaderboard.summarise(results, runs)
        write_csv(sweep.folder / "runs.csv", runs)
        write_csv(sweep.folder / "comparison.csv", board)
        write_csv(sweep.folder / "per_placement.csv", scores.stacked(scores.per_placement, results))
        print(f"\n{scores_table(board)}\n")
        if board["simulated"].any():
            print("These numbers come from simulated recordings.")
        if board["leaky"].any():
            print("The same people were trained and tested on, so new people may score less.")
        for line in (line for result in results for line in fine_tuning_verdict(result)):
            print(line)
        for result in results:
            print(f"{result.name}: {result.model_file}")
    if failures := sweep.failures():
        raise HarlabError("; ".join(f"{name}: {cause}" for name, cause in failures.items()))
