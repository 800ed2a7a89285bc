"""An experiment's prepared data and learner, for tests that look inside them."""

from types import SimpleNamespace

from harlab.experiments.preparation import Preparation
from harlab.experiments.run import training_of
from harlab.pipeline import settings
from harlab.pipeline.fits import build_learner
from harlab.windows.splits import Splits


def prepare(experiment, with_features=False):
    data, names = Preparation(experiment), ["resampled", "windows", "splits", "copies"]
    folders = {name: getattr(data, name) for name in names + ["features"] * with_features}
    return SimpleNamespace(raw={name: data.raw(name) for name in experiment.dataset}, **folders)


def learner_of(experiment):
    """The learner, with no data prepared."""
    return build_learner(settings.train(experiment))


def first_fit(experiment):
    training = training_of(experiment, "model", Preparation(experiment))
    splits = Splits.load(training.splits)
    return SimpleNamespace(
        pool=lambda: training.pool,
        learner=lambda: training.learner,
        split=splits.of(splits.seeds[0]),
    )
