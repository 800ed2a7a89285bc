"""The model to ship: the fit on everyone, which takes its score from the folds."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from harlab import __version__
from harlab.conventions import CHECKED_FILE, FIT_FILE, MODEL_FILE, WEIGHTS_FILE
from harlab.errors import HarlabError
from harlab.export.bundle import RECORD_FILE, held_out_scores, write_bundle
from harlab.export.package import stamp
from harlab.export.seen import records_of, seen_by_weights
from harlab.results import Result, seed_folder
from harlab.runtime import Graph
from harlab.storage import read_json, sha256_of
from harlab.windows.window_set import WindowSet, load_array


def write_final(
    folder: Path,
    fit: Path,
    folds: Result,
    windows: WindowSet,
    sources: dict[str, dict[str, Any]],
    int8: bool = False,
) -> None:
    """Stamp the bare final `fit` as its `folds` are, and write its bundle."""
    record, info, index = read_json(fit / FIT_FILE), Graph(folds.model_file).info, windows.index
    if fault := record.get("export_fault"):
        raise HarlabError(f"the final fit of {folds.name} has no ONNX form: {fault}")
    trained_on = {"people": index["person"].nunique(), "windows": len(index)}
    cross_validated = {
        **held_out_scores(folds),
        "people": folds.all_test_predictions()["person"].nunique(),
        "folds": folds.folds,
        "seeds": folds.seeds,
    }
    about: dict[str, Any] = {"trained_on": trained_on, "cross_validated": cross_validated}
    provenance = info.provenance | about
    provenance |= {"harlab": __version__, "seed": 0, "libraries": record["libraries"]}
    provenance["epochs"] = record["curves"][-1]["epoch"] if record["curves"] else None
    provenance["datasets"] = {
        name: sources[str(name)] | {"people": sorted(set(subjects))}
        for name, subjects in index.groupby("dataset", sort=False)["subject"]
    }
    seen = records_of(windows, np.arange(len(index)), sources)
    if (weights := folds.model_file.with_name(WEIGHTS_FILE)).exists():
        seen |= seen_by_weights(weights)  # For its search and its pretrained model.
    with TemporaryDirectory() as scratch:
        final = replace(folds, folder=Path(scratch), seeds=[0])
        stamp(fit, seed_folder(final.folder, 0), replace(info, provenance=provenance), seen)
        about["first_fold_sha256"] = sha256_of(folds.model_file)
        checked = load_array(fit / CHECKED_FILE)
        write_bundle(final, windows, folder, int8, folds=folds, checked=checked, about=about)


def describe(folder: Path) -> str:
    """What to tell the user of an export. It ends with the model's path."""
    record = read_json(folder / RECORD_FILE)
    people, score = record["trained_on"]["people"], record["cross_validated"]
    marks = "".join(f", {mark}" for mark in ("leaky", "simulated") if record[mark])
    return (
        f"Cross-validated accuracy of {record['model']}: {score['accuracy']:.1%} "
        f"({score['people']} of {people} people tested{marks}).\n"
        f"The model to ship, trained on everyone: {folder / MODEL_FILE}"
    )
