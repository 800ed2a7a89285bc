"""An experiment's prepared data and fits, for tests that look inside them."""

from types import SimpleNamespace

from harlab.pipeline.fits import Fit, fits_of
from harlab.pipeline.graph import Preparation, result_job
from harlab.pipeline.jobs import each_of, provide


def prepare(experiment, with_features=False):
    jobs = dict(vars(Preparation.of(experiment)))
    if not with_features:
        del jobs["features"]
    return SimpleNamespace(**each_of(jobs, provide))


def training_job(experiment):
    return result_job(experiment, "model").input("fits")


def first_fit(experiment):
    return fits_of(training_job(experiment))[0]


def learner_of(experiment):
    """The learner, with no data prepared."""
    job = training_job(experiment)
    inputs = {name: provide(job.inputs[name]) for name in job.inputs.keys() & {"pretrained"}}
    return Fit("model", job.settings, inputs, 0, None, True).learner()
