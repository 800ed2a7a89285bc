"""Fits that are only scored, and so need no result folder."""

from dataclasses import dataclass
from typing import Self

from harlab.config import targets
from harlab.config.schema import Experiment
from harlab.jobs.job import Job, each_of
from harlab.jobs.run import provide
from harlab.stages.graph import training
from harlab.stages.paths import MODELS
from harlab.stages.train import load_pool
from harlab.training.examples import Fold, Pool
from harlab.training.learner import Fitted, Learner
from harlab.windows.splits import Splits


@dataclass(frozen=True)
class Prepared:
    pool: Pool
    splits: Splits

    @classmethod
    def of(cls, experiment: Experiment) -> Self:
        job = job_of(experiment)
        inputs = each_of(job.inputs, provide)
        pool = load_pool(job.settings.get("extraction"), **inputs)
        return cls(pool, Splits.load(inputs["splits"], pool.windows.index))


def fit(experiment: Experiment, fold: Fold, seed: int) -> Fitted:
    settings = job_of(experiment).settings
    model = settings["config"]["model"] | settings.get("recipe", {})
    learner: Learner = targets.build("model", model)
    return learner.fit(fold, seed, experiment.trainer)


def job_of(experiment: Experiment) -> Job:
    """As the pipeline would train it."""
    name = experiment.choices["model"]
    return training(experiment, name, MODELS / name)
