"""The one statement of what each stage reads. DVC, sweeps and studies all go by it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from harlab.datasets.sources import MIRROR_VARIABLE, Folder
from harlab.paths import DATA, EVALUATION, EXPORT, FITS, MLFLOW_STORE, MODELS, REPORTS
from harlab.pipeline.code import targets_in
from harlab.pipeline.fine_tuning import PretrainedModel, is_fine_tuning
from harlab.pipeline.jobs import Job
from harlab.pipeline.schema import Experiment

WINDOW_LEARNER = "harlab.training.classic.WindowLearner"
# The settings that a result keeps on record.
_RECORDED = ("model", "trainer", "task", "window", "split", "augment", "features", "choices")
# Keys of a model's file that describe it, and cannot change a weight.
_DESCRIPTIVE = ("cut", "accepts_no_gravity", "origin", "origin_sha256", "from_nothing")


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
        window, raw, resampled = experiment.window, {}, {}
        for name, dataset in experiment.dataset.items():
            reading = dataset.model_dump(mode="json", include={"reader", "source", "placement"})
            raw[name] = _job(
                "download",
                DATA / "raw" / name,
                {"source": reading["source"]},
                {},
                variables=[MIRROR_VARIABLE],
                check="harlab.stages.download:holds",
            )
            reading |= {"name": name, "rate": window.rate, "max_gap": window.max_gap}
            if isinstance(dataset.source, Folder):
                reading["folder_digest"] = dataset.source.digest()
            resampled[name] = _shared("resample", f"resampled/{name}", reading, raw=raw[name])
        cutting = {key: getattr(window, key) for key in ("rate", "samples", "hop", "majority")}
        cutting["task"] = experiment.task.labelling()
        cutting["cohorts"] = {name: each["cohort"] for name, each in _credits(experiment).items()}
        windows = _shared("window", "windows", cutting, resampled=resampled)
        return cls.after(experiment, raw, resampled, windows)

    @classmethod
    def after(cls, experiment: Experiment, raw: Any, resampled: Any, windows: Any) -> Self:
        """The jobs that follow these, each of which may be a folder in place of a job."""
        splits = _shared("split", "splits", experiment.settings("split", "seeds"), windows=windows)
        copies = _shared("augment", "copies", experiment.settings("augment"), windows=windows)
        extraction = {"extraction": _extraction(experiment)}
        features = _shared("features", "features", extraction, windows=windows, copies=copies)
        return cls(raw, resampled, windows, splits, copies, features)


def result_job(
    experiment: Experiment,
    name: str,
    prepared: Preparation | None = None,
    pretrained: PretrainedModel | None = None,
) -> Job:
    """The job that writes a model's result folder. Its input `fits` is the job that trains it."""
    prepared = prepared or Preparation.of(experiment)
    inputs = {"windows": prepared.windows, "splits": prepared.splits, "copies": prepared.copies}
    described: dict[str, Any] = {"name": name, "credits": _credits(experiment)}
    if is_fine_tuning(experiment):
        pretrained = pretrained or PretrainedModel.of(experiment)
        experiment, inputs["pretrained"] = pretrained.applied_to(experiment), pretrained.weights
        described["started_from"] = pretrained.provenance
        described["inherited"] = pretrained.fine_activities
    recipe = experiment.model_dump(
        mode="json", include={"frame", "imitations", "gyroscope"}, exclude_defaults=True
    )
    record = experiment.settings(*_RECORDED) | {"dataset": list(experiment.dataset)} | recipe
    model = {key: value for key, value in experiment.model.items() if key not in _DESCRIPTIVE}
    if "network" in model or model.get("_target_") == WINDOW_LEARNER:
        settings = {"model": model | recipe, "trainer": record["trainer"]}
    else:
        settings = {"model": model, "extraction": _extraction(experiment)}
        inputs["features"] = prepared.features
    hints = {"name": name, "workers": experiment.workers}
    fits = _job("train", FITS / name, settings, inputs, hints=hints)
    read = {"windows": prepared.windows, "splits": prepared.splits, "resampled": prepared.resampled}
    used = {"targets": sorted(set(targets_in(experiment.model_dump(mode="json"))))}
    described["config"] = record
    return _job("package", MODELS / name, described, read | {"fits": fits}, hints=used)


def pipeline(experiment: Experiment, models: dict[str, Experiment]) -> dict[str, Job]:
    """Every stage of `dvc.yaml`, by its name there."""
    prepared, limits = Preparation.of(experiment), experiment.export
    results = {name: result_job(each, name, prepared) for name, each in models.items()}
    scored = {"models": results, "windows": prepared.windows}
    ranking = {"max_size_kb": limits.max_size_kb, "max_latency_ms": limits.max_latency_ms}
    evaluation = _job("evaluate", EVALUATION, ranking, scored)
    export = _job("export", EXPORT, {"int8": limits.int8}, scored | {"evaluation": evaluation})
    reported = {
        "evaluation": evaluation,
        "export": export,
        "resampled": prepared.resampled,
        "splits": prepared.splits,
        "windows": prepared.windows,
    }
    about = {"credits": _credits(experiment), "protocol": experiment.choices["split"]}
    tracked = {"models": results, "export": export}
    return {
        **{f"download@{name}": job for name, job in prepared.raw.items()},
        **{f"resample@{name}": job for name, job in prepared.resampled.items()},
        "window": prepared.windows,
        "split": prepared.splits,
        "augment": prepared.copies,
        "features": prepared.features,
        **{f"train@{name}": job.input("fits") for name, job in results.items()},
        **{f"package@{name}": job for name, job in results.items()},
        "evaluate": evaluation,
        "export": export,
        "report": _job("report", REPORTS, about, reported, owns_folder=False),
        "track": _job("track", MLFLOW_STORE, {}, tracked, owns_folder=False),
    }


def _credits(experiment: Experiment) -> dict[str, dict[str, str]]:
    return {
        name: {"credit": each.credit, "terms": each.terms, "cohort": each.cohort or name}
        for name, each in experiment.dataset.items()
    }


def _extraction(experiment: Experiment) -> dict[str, Any]:
    return experiment.settings("features", "frame", "gyroscope")


def _shared(stage: str, output: str, settings: dict[str, Any], **inputs: Any) -> Job:
    return _job(stage, DATA / output, settings, inputs, shared=True)


def _job(stage: str, output: Path, settings: Any, inputs: Any, **options: Any) -> Job:
    function = f"harlab.stages.{stage}:build"
    return Job(function=function, output=output, settings=settings, inputs=inputs, **options)
