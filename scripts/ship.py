"""Put the placements study's final fit into the package, with a card measured on that very file."""

from pathlib import Path

import jinja2
import pandas as pd

from harlab.conventions import MODEL_FILE, WEIGHTS_FILE
from harlab.errors import HarlabError, one_line_errors
from harlab.evaluation.bundle import GOLDEN_FILE, RECORD_FILE
from harlab.evaluation.metadata import METADATA_FILE
from harlab.evaluation.tables import markdown, percent
from harlab.inference import Model
from harlab.jobs.job import each_of
from harlab.jobs.run import provide
from harlab.runtime import ModelInfo
from harlab.stages.paths import REPORTS
from harlab.storage import atomic_file, read_json, write_text
from harlab.studies.conditions import Conditions
from harlab.studies.placements.plan import SHIPPED
from harlab.studies.planning import condition_windows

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
    table = table.assign(mean=table.mean(axis=1)).apply(percent).replace("nan", "")
    return markdown(table.reset_index().rename(columns=str.capitalize))


def by_day(model: str) -> str:
    figures = pd.read_csv(REPORTS / "daily_life.csv")
    own = figures[(figures["model"] == model) & (figures["measure"] == "accuracy")]
    table = own.pivot_table("value", ["dataset", "placement"], "protocol").apply(percent)
    table = table[["subject_wise", "left_out"]].reset_index()
    return markdown(table.rename(columns=lambda name: name.replace("_", " ").capitalize()))


def main() -> None:
    model = Model(SHIPPED / MODEL_FILE)
    check_shippable(model.info)
    conditions = Conditions.load(**each_of(condition_windows(), provide))
    template = Path(__file__).with_name("model_card.md.jinja").read_text("utf-8")
    card = jinja2.Template(template, trim_blocks=True, keep_trailing_newline=True).render(
        record=read_json(SHIPPED / RECORD_FILE),
        info=model.info,
        placements=by_placement(model.info.provenance["model"], model.info.classes),
        daily_life=by_day(model.info.provenance["model"]),
        pdiot=conditions.scores(model, people=[], odd_pdiot=True),
    )
    for name in (MODEL_FILE, WEIGHTS_FILE, METADATA_FILE, GOLDEN_FILE):
        with atomic_file(PACKAGED / name) as scratch:
            scratch.write_bytes((SHIPPED / name).read_bytes())
    write_text(PACKAGED / "MODEL_CARD.md", card)
    print(f"Shipped {SHIPPED / MODEL_FILE} into {PACKAGED}")


if __name__ == "__main__":
    with one_line_errors():
        main()
