"""`harlab track`: fill MLflow from the result files."""

import argparse
from pathlib import Path

from harlab.paths import EXPORT, MODELS, SWEEPS
from harlab.pipeline.compose import read_params
from harlab.pipeline.sweep import Sweep
from harlab.results import SEARCH_FILE, SearchResult
from harlab.stages.track import track_pipeline
from harlab.studies import runner
from harlab.tracking.store import SEARCHES, check, log


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(
        prog="harlab track",
        description="Log what MLflow lacks of the pipeline, sweeps, searches and studies.",
    )
    parser.add_argument("sweeps", nargs="*", type=Path, metavar="SWEEP", help="log only these")
    if folders := parser.parse_args(arguments).sweeps:
        sweeps = list(map(Sweep.load, folders))
        print(f"MLflow has the {sum(map(_log_sweep, sweeps))} results that were given.")
        return
    count = len(track_pipeline([MODELS / name for name in read_params()["models"]], EXPORT))
    count += sum(map(_log_sweep, Sweep.all()))
    for file in sorted(SWEEPS.glob(f"*/{SEARCH_FILE}")):
        log(SearchResult.load(file.parent), SEARCHES)
        count += 1
    studies = runner.results_here()
    for name, results in studies.items():
        for result in results or ():
            log(result, runner.destination(name))
            count += 1
    check()
    print(f"MLflow has all {count} results of this workspace.")
    if absent := [name for name, results in studies.items() if results is None]:
        print(
            f"It lacks these studies, whose fits are not here: {', '.join(absent)}. "
            "`dvc repro -f studies/dvc.yaml:fit@NAME` restores or trains them."
        )


def _log_sweep(sweep: Sweep) -> int:
    results, destination = sweep.results(), sweep.destination
    for result in results:
        log(result, destination)
    return len(results)
