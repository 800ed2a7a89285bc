"""`harlab track`: fill MLflow from the result files."""

import argparse
from pathlib import Path

from harlab.experiments.sweep import Sweep
from harlab.paths import SWEEPS
from harlab.pipeline.compose import read_params
from harlab.results import SEARCH_FILE, SearchResult
from harlab.stages.track import track_pipeline
from harlab.studies.results import stored_results
from harlab.tracking.store import SEARCHES, log


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(
        prog="harlab track",
        description="Log what MLflow lacks of the pipeline, sweeps, searches and studies.",
    )
    parser.add_argument("sweeps", nargs="*", type=Path, metavar="SWEEP", help="log only these")
    count = log_missing(sweeps := parser.parse_args(arguments).sweeps)
    if sweeps:
        print(f"MLflow has the {count} results that were given.")
    else:
        print(f"MLflow has all {count} results of this workspace.")


def log_missing(sweeps: list[Path]) -> int:
    """Log the results of these sweeps, or with none of the whole workspace, and count them."""
    if sweeps:
        return sum(_log_sweep(Sweep.load(folder)) for folder in sweeps)
    count = len(track_pipeline(read_params()["models"])) + sum(map(_log_sweep, Sweep.all()))
    for file in (searches := sorted(SWEEPS.glob(f"*/{SEARCH_FILE}"))):
        log(SearchResult.load(file.parent), SEARCHES)
    for result, destination in (studies := stored_results()):
        log(result, destination)
    return count + len(searches) + len(studies)


def _log_sweep(sweep: Sweep) -> int:
    results, destination = sweep.results(), sweep.destination
    for result in results:
        log(result, destination)
    return len(results)
