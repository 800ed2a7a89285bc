"""Train one model on every fold."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from harlab.paths import FITS, SETTINGS
from harlab.pipeline.files import read_yaml
from harlab.pipeline.fits import Training
from harlab.results import Result
from harlab.stages.entry import section, stage
from harlab.stages.package import package_model
from harlab.storage import atomic_folder
from harlab.tracking.store import PIPELINE, try_to_log


def log_early(name: str) -> None:
    """DVC trains every model before it packages any. `track` will find this result logged."""
    with TemporaryDirectory() as scratch:
        package_model(Path(scratch), name)
        try_to_log(Result.load(scratch), PIPELINE)


if __name__ == "__main__":
    with stage("train") as settings:
        training = Training.in_pipeline(name := sys.argv[1], settings, section("features"))
        training.check()
        with atomic_folder(FITS / name) as folder:
            training.write_fits(folder, read_yaml(SETTINGS)["workers"])
        log_early(name)
