"""Put the final fit of the study `shipped_model` into the package, with its model card."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
import safetensors.numpy

from harlab.conventions import MODEL_FILE, WEIGHTS_FILE, WEIGHTS_NOTE
from harlab.errors import HarlabError, one_line_errors
from harlab.evaluation.tables import markdown, percent, render
from harlab.export.bundle import GOLDEN_FILE, METADATA_FILE, RECORD_FILE
from harlab.export.seen import SEEN, weights_note
from harlab.inference import Model
from harlab.paths import REPORTS
from harlab.runtime import ModelInfo
from harlab.storage import read_json, write_bytes, write_text
from harlab.studies.shared.conditions import Conditions, transfer_scores, windows_of
from harlab.studies.shared.shipped import EVERYONE, Params, restore

PACKAGED = Path("src/harlab/inference/shipped")


def check_shippable(info: ModelInfo) -> None:
    origin = info.provenance
    faults = {
        "was trained on simulated recordings": origin["simulated"],
        "comes from a leaky split": origin["leaky"],
        "was trained on PDIoT, which has no licence": any(
            source["cohort"] == "pdiot" for source in origin["datasets"].values()
        ),
        "is not for the MET task": info.task != "met",
        "needs gravity, which a quarter of recordings lack": not info.accepts_no_gravity,
    }
    for fault, present in faults.items():
        if present:
            raise HarlabError(f"{origin['model']} {fault}; it cannot be shipped")


def by_placement(model: str, classes: list[str]) -> str:
    recalls = pd.read_csv(REPORTS / "placements.csv")
    own = recalls[(recalls["model"] == model) & (recalls["protocol"] == "subject_wise")]
    table = own.pivot_table("recall", ["dataset", "placement"], "class")[classes]
    table = table.assign(mean=table.mean(axis=1)).apply(percent).replace("–", "")
    return markdown(table.reset_index().rename(columns=str.capitalize))


def by_day(model: str) -> str:
    figures = pd.read_csv(REPORTS / "daily_life.csv")
    own = figures[(figures["model"] == model) & (figures["measure"] == "accuracy")]
    table = own.pivot_table("value", ["dataset", "placement"], "protocol").apply(percent)
    table = table[["subject_wise", "left_out"]].reset_index()
    return markdown(table.rename(columns=lambda name: name.replace("_", " ").capitalize()))


def against_calorimeter() -> dict[str, float]:
    figures = pd.read_csv(REPORTS / "energy.csv", index_col="measure")
    return dict(figures.query("method == 'harlab' and part == 'all'")["value"])


def on_pdiot(model: Model) -> pd.DataFrame:
    devices = Conditions.of(windows_of()).on_pdiot(model).groupby("dataset", sort=False)
    return pd.DataFrame(
        {"condition": name, **transfer_scores(rows, model.info.classes)} for name, rows in devices
    )


def without_hashes(weights: Path) -> bytes:
    """Its data sets are then known by name and credit, however a user has read them."""
    note = {key: each for key, each in weights_note(weights).items() if key != SEEN}
    tensors = safetensors.numpy.load_file(weights)
    return safetensors.numpy.save(tensors, {WEIGHTS_NOTE: json.dumps(note)})


def ship(bundle: Path) -> None:
    model = Model(bundle / MODEL_FILE)
    check_shippable(model.info)
    card = render(
        Path(__file__).with_name("model_card.md.jinja"),
        record=read_json(bundle / RECORD_FILE),
        info=model.info,
        placements=by_placement(model.info.provenance["model"], model.info.classes),
        daily_life=by_day(model.info.provenance["model"]),
        energy=against_calorimeter(),
        pdiot=on_pdiot(model),
    )
    write_bytes(PACKAGED / WEIGHTS_FILE, without_hashes(bundle / WEIGHTS_FILE))
    for name in (MODEL_FILE, METADATA_FILE, GOLDEN_FILE):
        write_bytes(PACKAGED / name, (bundle / name).read_bytes())
    write_text(PACKAGED / "MODEL_CARD.md", card)
    print(f"Shipped the final fit into {PACKAGED}")


if __name__ == "__main__":
    with one_line_errors(), TemporaryDirectory() as scratch:
        params = Params.read()
        # Restored afresh, so that it is stamped with this commit and release.
        result = restore(EVERYONE, params.experiments()[EVERYONE], Path(scratch, "result"))
        params.write_bundle(result, Path(scratch))
        ship(Path(scratch))
