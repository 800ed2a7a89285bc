"""`harlab track`: fill MLflow from the result files."""

import argparse

from harlab.paths import EXPORT, MODELS, SWEEPS
from harlab.pipeline.compose import read_params
from harlab.pipeline.sweep import Sweep
from harlab.results import SEARCH_FILE, SearchResult
from harlab.stages.track import track_pipeline
from harlab.tracking.store import SEARCHES, check, log


def main(arguments: list[str]) -> None:
    argparse.ArgumentParser(
        prog="harlab track",
        description="Log every result of the pipeline and of sweeps that MLflow does not have yet.",
    ).parse_args(arguments)
    count = len(track_pipeline([MODELS / name for name in read_params()["models"]], EXPORT))
    for sweep in Sweep.all():
        for result in sweep.results():
            log(result, sweep.destination)
            count += 1
    for file in sorted(SWEEPS.glob(f"*/{SEARCH_FILE}")):
        log(SearchResult.load(file.parent), SEARCHES)
        count += 1
    check()
    print(f"MLflow has all {count} results of this workspace.")
