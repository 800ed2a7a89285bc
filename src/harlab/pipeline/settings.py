"""The settings of each stage, as plain values. `dvc repro`, sweeps and studies all go by them."""

from typing import Any

from harlab.datasets.sources import Folder, mirrored
from harlab.pipeline import dependencies
from harlab.pipeline.fine_tuning import is_fine_tuning, with_pretrained
from harlab.pipeline.fits import reads_windows
from harlab.pipeline.schema import Dataset, Experiment

Settings = dict[str, Any]


def download(dataset: Dataset) -> Settings:
    source = dataset.model_dump(mode="json")["source"]
    return {"source": source, "mirrored": mirrored(source["file"]) if "file" in source else None}


def resample(experiment: Experiment, name: str) -> Settings:
    dataset, window = experiment.dataset[name], experiment.window
    settings = dataset.model_dump(mode="json", include={"reader", "placement"})
    settings["duplicates"] = experiment.duplicates or dataset.duplicates
    if isinstance(source := dataset.source, Folder):
        settings |= {"folder": source.folder.as_posix(), "folder_digest": source.digest()}
    return settings | {"rate": window.rate, "max_gap": window.max_gap, "majority": window.majority}


def window(experiment: Experiment) -> Settings:
    return {
        **{key: getattr(experiment.window, key) for key in ("rate", "samples", "hop", "majority")},
        "task": experiment.task.labelling(),
        "cohorts": {name: each["cohort"] for name, each in credits(experiment).items()},
    }


def split(experiment: Experiment) -> Settings:
    return experiment.settings("split", "seeds")


def augment(experiment: Experiment) -> Settings:
    return experiment.settings("augment")


def features(experiment: Experiment) -> Settings:
    return experiment.settings("features", "frame", "gyroscope")


def train(experiment: Experiment) -> Settings:
    """The model, its recipe where one was chosen, and its trainer or else its features."""
    if is_fine_tuning(experiment):
        experiment = with_pretrained(experiment)
    own = "trainer" if reads_windows(experiment.model) else "features"
    parts = {"frame", "imitations", "gyroscope"}
    recipe = experiment.model_dump(mode="json", include=parts, exclude_defaults=True)
    return experiment.settings("model", own) | recipe


def package(experiment: Experiment) -> Settings:
    """What a result keeps on record, beside the settings of its training."""
    recorded = ["trainer", "task", "window", "split", "augment", "features", "choices"]
    recorded += [key for key in ("duplicates", "benchmark") if getattr(experiment, key)]
    return {
        "config": experiment.settings(*recorded) | {"dataset": list(experiment.dataset)},
        "credits": credits(experiment),
        "datasets": experiment.settings("dataset")["dataset"],
    }


def credits(experiment: Experiment) -> dict[str, dict[str, str]]:
    return {
        name: {"credit": each.credit, "terms": each.terms, "cohort": each.cohort or name}
        for name, each in experiment.dataset.items()
    }


def preparation(experiment: Experiment) -> dict[str, Settings]:
    """The stages up to `features`, under their names in dvc.yaml."""
    return {
        **{f"download@{name}": download(each) for name, each in experiment.dataset.items()},
        **{f"resample@{name}": resample(experiment, name) for name in experiment.dataset},
        **{stage.__name__: stage(experiment) for stage in (window, split, augment, features)},
    }


def fingerprint(experiment: Experiment) -> dict[str, Settings]:
    """All that decides an experiment's predictions, by stage."""
    stages = preparation(experiment) | {"train": train(experiment)}
    return {
        name: each | {"depends_on": dependencies.of_stage(name.partition("@")[0], each)}
        for name, each in stages.items()
    }
