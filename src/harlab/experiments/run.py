"""One experiment, from its config to its result folder."""

from pathlib import Path

from harlab.config import targets
from harlab.config.schema import Experiment
from harlab.experiments.prepare import prepare
from harlab.results import Result
from harlab.stages import train
from harlab.tracking.store import Destination


def run_experiment(
    experiment: Experiment, folder: Path, name: str, destination: Destination | None = None
) -> Result:
    """Prepare through the cache, train every seed into `folder`, and log to `destination`."""
    learner = targets.build("model", experiment.model)
    paths = prepare(experiment, with_features=learner.reads_features)
    return train.build(experiment, paths, folder, name, destination)
