"""Fit a finished result once more, on everyone, and export that model."""

import shutil
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from harlab.datasets.sources import Folder
from harlab.errors import HarlabError
from harlab.evaluation import scores
from harlab.experiments import cache
from harlab.experiments.preparation import Preparation
from harlab.experiments.sweep import Sweep
from harlab.export.final import write_final
from harlab.folders import content_digest, file_digest
from harlab.paths import CACHE, CONF, DATA, EXPORT, MODELS, SOURCE_FILE
from harlab.pipeline.compose import compose
from harlab.pipeline.fine_tuning import FROM_SCRATCH, ZERO_SHOT
from harlab.pipeline.fits import Training, reads_windows, training_settings
from harlab.pipeline.migration import migrated
from harlab.pipeline.own_code import running_from
from harlab.pipeline.schema import Experiment
from harlab.results import SOURCE_FOLDER, SWEEP_FILE, Result
from harlab.stages.package import INPUTS_FILE
from harlab.storage import atomic_folder, read_json, short_digest
from harlab.windows.window_set import WindowSet

# A result does not record these, as they do not change it.
_UNRECORDED = {
    "workers": None,
    "export": {"max_size_kb": None, "max_latency_ms": None, "int8": False},
}


def best_of(results: Sequence[Result]) -> Result:
    """The best on validation that has an ONNX form, and is not leaky if that leaves a choice.

    A fine-tuned model comes before its baselines: it is validated on the people it trained on, who
    do not show what it gains on new ones.
    """

    def merit(result: Result) -> tuple[bool, bool, bool, float]:
        is_baseline = result.folder.suffix[1:] in (ZERO_SHOT, FROM_SCRATCH)
        score = scores.mean_validation_score([result])
        return not result.export_fault, not is_baseline, not result.leaky, score

    return max(results, key=merit) if results[1:] else results[0]


def export_folder(result: Result) -> Path:
    """Inside the result, unless DVC owns that folder."""
    if (whole := result.folder.resolve()).parent == MODELS.resolve():
        return DATA / "exports" / whole.name
    return result.folder / EXPORT.name


def export_result(result: Result) -> None:
    """It runs with the settings and the user's modules that the result has on record."""
    place = export_folder(result)
    lock = cache.lock(CACHE / "export" / short_digest(place.resolve()))
    with lock, TemporaryDirectory() as scratch:
        code, fit = Path(scratch, SOURCE_FOLDER), Path(scratch, "fit")
        if (result.folder / SOURCE_FOLDER).is_dir():  # A copy, as importing writes beside a module.
            shutil.copytree(result.folder / SOURCE_FOLDER, code)
        try:
            with running_from(code):
                data = _refit(result, fit)
        except HarlabError as error:
            raise HarlabError(f"{result.folder} cannot be exported: {error}") from None
        with atomic_folder(place) as folder:
            write_final(folder, fit, result, WindowSet.load(data.windows), data.sources)


def _refit(result: Result, folder: Path) -> Preparation:
    if result.export_fault:
        raise HarlabError(f"it has no ONNX form, as {result.export_fault}")
    config = migrated(result.config)
    if "given" in config["model"].get("network", {}):
        raise HarlabError("its network was an object in Python; give it a file in conf/model/")
    inputs = _inputs(result)
    for file, digest in inputs["files"].items():
        if not Path(file).exists() or content_digest(Path(file)) != digest:
            raise HarlabError(f"{file} has changed or gone since it was scored; train again")
    known = {key: each for key, each in config.items() if key in Experiment.model_fields}
    more = {"dataset": inputs["datasets"], "seeds": result.seeds, **_UNRECORDED}
    data, own = Preparation(Experiment.checked(known | more)), training_settings(config)
    _require_same_data(result, data)
    features = None if reads_windows(own["model"]) else data.features
    training = Training(result.name, own, data.windows, data.splits, data.copies, features)
    training.write_final_fit(folder, [result.fit(seed)["curves"] for seed in result.seeds])
    return data


def _inputs(result: Result) -> dict[str, Any]:
    """A result of an earlier release only names its data, which its sweep or workspace has."""
    job = result.folder.resolve()
    if (job / INPUTS_FILE).exists():
        return read_json(job / INPUTS_FILE)
    if (job.parent / SWEEP_FILE).exists() and (job.parent / CONF).is_dir() and job.stem.isdigit():
        experiment = Sweep.load(job.parent).configs()[int(job.stem)]
    else:
        experiment = compose([f"dataset=[{','.join(result.config['dataset'])}]"])
    return {"datasets": migrated(experiment.settings("dataset")["dataset"]), "files": {}}


def _require_same_data(result: Result, data: Preparation) -> None:
    """Or the folds' score would not be that of the exported model."""
    for name, dataset in data.experiment.dataset.items():
        if isinstance(source := dataset.source, Folder) and not source.folder.is_dir():
            raise HarlabError(
                f"there is no folder {source.folder}; run this where it was trained, "
                "or if it was made from arrays, train it from a folder of recordings"
            )
        digests = [read_json(data.resampled_set(name) / SOURCE_FILE)["sha256"]]
        if isinstance(source, Folder) and not (result.folder / INPUTS_FILE).exists():
            digests.append(_former_digest(source.folder))
        if result.data_hashes[name] not in digests:
            raise HarlabError(f"the data set {name} has changed since it was scored; train again")
    windows, tested = WindowSet.load(data.windows), result.all_test_predictions()
    columns = ["dataset", "subject", "target"]
    todays = windows.index[columns].reindex(tested["window"]).to_numpy()
    if windows.problem.classes != result.classes or (todays != tested[columns].to_numpy()).any():
        raise HarlabError("its data now gives other windows than were scored; train again")


def _former_digest(folder: Path) -> str:
    """Earlier releases counted hidden files too, and followed no link to a folder."""
    files = sorted(filter(Path.is_file, folder.rglob("*")), key=lambda file: file.parts)
    return short_digest(
        [(each.relative_to(folder).as_posix(), file_digest(each)) for each in files]
    )
