"""Turn bare fits into a result folder, whose files say what they are and where they came from.

METs, smoothing settings, credits and the commit are stamped here, so changing one trains nothing.
"""

import json
import shutil
from pathlib import Path
from typing import Any

import numpy as np
import onnx
import safetensors.numpy

from harlab import __version__
from harlab.conventions import FIT_FILE, MODEL_FILE, PREDICTIONS_FILE, WEIGHTS_FILE, WEIGHTS_NOTE
from harlab.export.leaks import leak_of
from harlab.export.seen import SEEN, Records, records_of, weights_note
from harlab.results import TIMELINE_FILE, Result, seed_folder
from harlab.runtime import ModelInfo
from harlab.storage import read_json, sha256_of, short_digest
from harlab.windows.splits import Splits
from harlab.windows.task import CURVES, Task
from harlab.windows.window_set import Problem, WindowSet


def write_result(
    folder: Path,
    fits: Path,
    name: str,
    config: dict[str, Any],
    windows: WindowSet,
    splits: Splits,
    sources: dict[str, dict[str, Any]],
    started_from: dict[str, Any],
    git_commit: str,
    git_dirty: bool,
    inherited: dict[str, Any],
    code: str,
    seen: Records,
) -> Result:
    """`sources` describes each data set, and `code` is a digest of the user's own modules.

    `started_from` describes the pretrained model, if any, and `inherited` its fine activities.
    `seen` has the people whom that model or a search has seen.
    """
    records = {seed: read_json(seed_folder(fits, seed) / FIT_FILE) for seed in splits.seeds}
    first = records[splits.seeds[0]]
    hashes = {dataset: source["sha256"] for dataset, source in sources.items()}
    predictions = [sha256_of(seed_folder(fits, seed) / PREDICTIONS_FILE) for seed in records]
    hashes["fits"] = short_digest(predictions, code)
    seen = seen | first.get(SEEN, {})  # Those of a network that the user's own code loaded.
    leak = leak_of(seen, windows, splits, sources)
    result = Result(
        folder=folder,
        name=name,
        key=short_digest(config, hashes),
        seeds=splits.seeds,
        classes=windows.problem.classes,
        leaky=splits.leaky or bool(leak),
        simulated=any(each.get("simulated") for each in [*sources.values(), started_from]),
        parity=first["parity"],
        cut=config["model"].get("cut", ""),
        git_commit=git_commit,
        data_hashes=hashes,
        config=config,
        libraries=first["libraries"],
        folds=splits.folds,
        people=windows.index["person"].nunique(),
        git_dirty=git_dirty,
        export_fault=first.get("export_fault", ""),
        labels=windows.index.groupby("label")["target"].first().to_dict(),
        leak=leak,
    )
    if len(windows.timeline):
        windows.timeline.to_parquet(folder / TIMELINE_FILE, index=False)
    for seed, record in records.items():
        split = splits.of(seed)
        learned = set(windows.index["dataset"].iloc[split.train])
        provenance = {
            "model": config["choices"]["model"],
            "harlab": __version__,
            "git_commit": git_commit,
            "git_dirty": git_dirty,
            "datasets": {dataset: sources[dataset] for dataset in sources if dataset in learned},
            "split": config["choices"]["split"],
            "leaky": result.leaky,
            "simulated": result.simulated,
            "seed": seed,
            "libraries": record["libraries"],
            **({"started_from": started_from} if started_from else {}),
        }
        info = _model_info(windows.problem, config, record, provenance, inherited)
        own = records_of(windows, np.union1d(split.train, split.validation), sources)
        stamp(seed_folder(fits, seed), seed_folder(folder, seed), info, seen | own)
    result.save()
    return result


def _model_info(
    problem: Problem,
    config: dict[str, Any],
    record: dict[str, Any],
    provenance: dict[str, Any],
    inherited: dict[str, Any],
) -> ModelInfo:
    task, claimed = Task.of(config["task"]), config["model"].get("accepts_no_gravity", False)
    fine = task.described_fine_activities()
    return ModelInfo(
        task=problem.task,
        classes=problem.classes,
        rate_hz=problem.rate,
        window_samples=problem.samples,
        hop_samples=problem.hop,
        channels=problem.channels,
        accepts_no_gravity=claimed if (saw := record["saw_no_gravity"]) is None else saw,
        met_values=task.met_values,
        class_parts=task.class_parts,
        provenance=provenance,
        max_gap_seconds=config["window"]["max_gap"],
        activities=task.described_activities() if record["gives_activities"] else {},
        fine_activities=_with_curves(fine, inherited) if record["gives_activities"] else {},
    )


def _with_curves(fine: dict[str, Any], inherited: dict[str, Any]) -> dict[str, Any]:
    """An activity with no curves of METs keeps those that the pretrained model has for its name."""

    def kept(name: str) -> dict[str, Any]:
        own, theirs = fine[name], inherited.get(name, {})
        if any(own[key] for key in CURVES) or not theirs:
            return own
        return own | {key: theirs[key] for key in CURVES} | {"met": own["met"] or theirs["met"]}

    return {name: kept(name) for name in fine}


def stamp(bare: Path, folder: Path, info: ModelInfo, seen: Records) -> None:
    """Only the weights say whom they have `seen`, as only they can be trained further."""
    folder.mkdir()
    for name in (FIT_FILE, PREDICTIONS_FILE):
        shutil.copyfile(bare / name, folder / name)
    if (bare / MODEL_FILE).exists():
        graph = onnx.load(bare / MODEL_FILE)
        onnx.helper.set_model_props(graph, info.to_properties())
        onnx.save(graph, folder / MODEL_FILE)
    if (bare / WEIGHTS_FILE).exists():  # Through NumPy, as importing torch takes seconds.
        note = weights_note(bare / WEIGHTS_FILE) | {"provenance": info.provenance, SEEN: seen}
        note |= {"fine_activities": info.fine_activities} if info.fine_activities else {}
        tensors = safetensors.numpy.load_file(bare / WEIGHTS_FILE)
        stamped = safetensors.numpy.save(tensors, {WEIGHTS_NOTE: json.dumps(note)})
        (folder / WEIGHTS_FILE).write_bytes(stamped)
