"""The one statement of what each stage reads. DVC, sweeps and studies all go by it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from harlab.config.origin import with_origin
from harlab.config.schema import Experiment
from harlab.datasets.sources import MIRROR_VARIABLE, Folder
from harlab.jobs.job import Job
from harlab.stages.paths import DATA, EVALUATION, EXPORT, MODELS, REPORTS
from harlab.tracking.store import STORE

# The settings that a result keeps on record.
_RECORDED = ("model", "trainer", "task", "window", "split", "augment", "features", "choices")
_RECIPE = ("frame", "imitations", "gyroscope")


@dataclass(frozen=True)
class Preparation:
    """The jobs from the archives to the examples."""

    raw: dict[str, Job]
    resampled: dict[str, Job]
    windows: Job
    splits: Job
    copies: Job
    features: Job

    @classmethod
    def of(cls, experiment: Experiment) -> Self:
        def job(stage: str, output: str, settings: dict[str, Any], **inputs: Any) -> Job:
            return _job(stage, DATA / output, settings, inputs, shared=True)

        window, raw, resampled = experiment.window, {}, {}
        for name, dataset in experiment.dataset.items():
            spec = dataset.model_dump(mode="json")
            raw[name] = job("download", f"raw/{name}", {"source": spec["source"]}).model_copy(
                update={"variables": [MIRROR_VARIABLE]}
            )
            reading = {"name": name, **spec, "rate": window.rate, "max_gap": window.max_gap}
            if isinstance(dataset.source, Folder):
                reading["folder_digest"] = dataset.source.digest()
            resampled[name] = job("resample", f"resampled/{name}", reading, raw=raw[name])
        cutting = {key: getattr(window, key) for key in ("rate", "samples", "hop", "majority")}
        windows = job(
            "window", "windows", experiment.settings("task") | cutting, resampled=resampled
        )
        splits = job("split", "splits", experiment.settings("split", "seeds"), windows=windows)
        copies = job("augment", "copies", experiment.settings("augment"), windows=windows)
        extraction = {"extraction": _extraction(experiment)}
        features = job("features", "features", extraction, windows=windows, copies=copies)
        return cls(raw, resampled, windows, splits, copies, features)


def training(
    experiment: Experiment, name: str, output: Path, prepared: Preparation | None = None
) -> Job:
    """A model with a `network` reads windows, and any other reads features."""
    experiment, prepared = with_origin(experiment), prepared or Preparation.of(experiment)
    inputs = {"windows": prepared.windows, "splits": prepared.splits, "copies": prepared.copies}
    recipe = experiment.model_dump(mode="json", include=set(_RECIPE), exclude_defaults=True)
    record = experiment.settings(*_RECORDED) | {"dataset": list(experiment.dataset)} | recipe
    settings: dict[str, Any] = {"name": name, "config": record}
    if "network" in experiment.model:
        settings["recipe"] = recipe
    else:
        settings["extraction"], inputs["features"] = _extraction(experiment), prepared.features
    return _job("train", output, settings, inputs, hints={"workers": experiment.workers})


def pipeline(experiment: Experiment, models: dict[str, Experiment]) -> dict[str, Job]:
    """Every stage of `dvc.yaml`, by its name there."""
    prepared, limits = Preparation.of(experiment), experiment.export
    trained = {name: training(each, name, MODELS / name, prepared) for name, each in models.items()}
    results = {"models": trained, "windows": prepared.windows}
    ranking = {"max_size_kb": limits.max_size_kb, "max_latency_ms": limits.max_latency_ms}
    evaluation = _job("evaluate", EVALUATION, ranking, results)
    export = _job("export", EXPORT, {"int8": limits.int8}, results | {"evaluation": evaluation})
    reported = {
        "evaluation": evaluation,
        "export": export,
        "resampled": prepared.resampled,
        "splits": prepared.splits,
        "windows": prepared.windows,
    }
    return {
        **{f"download@{name}": job for name, job in prepared.raw.items()},
        **{f"resample@{name}": job for name, job in prepared.resampled.items()},
        "window": prepared.windows,
        "split": prepared.splits,
        "augment": prepared.copies,
        "features": prepared.features,
        **{f"train@{name}": job for name, job in trained.items()},
        "evaluate": evaluation,
        "export": export,
        "report": _job("report", REPORTS, {}, reported, owns_folder=False),
        "track": _job("track", STORE, {}, {"models": trained, "export": export}, owns_folder=False),
    }


def _extraction(experiment: Experiment) -> dict[str, Any]:
    return experiment.settings("features", "frame", "gyroscope")


def _job(stage: str, output: Path, settings: Any, inputs: Any, **options: Any) -> Job:
    module = f"harlab.stages.{stage}"
    return Job(stage=module, output=output, settings=settings, inputs=inputs, **options)
