"""Write the recipes study's two tables."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from harlab.conventions import ROTATED
from harlab.storage import write_csv
from harlab.studies.counts import Counts
from harlab.studies.tracking import log_results


def build(
    folder: Path,
    networks: dict[str, Path],
    starts: dict[str, Path],
    recipes: dict[str, list[str]],
    variants: dict[str, str],
) -> None:
    by_recipe: list[dict[str, object]] = []
    for model, path in networks.items():
        network = variants.get(model, model)
        by_recipe += _recipes(model, path, recipes[model], networks[network] / recipes[network][0])
    by_start = [
        {"model": model, "start": int(path.name), **_subject_wise(Counts.load(path))}
        for model, parent in starts.items()
        for path in sorted(parent.iterdir())
    ]
    write_csv(folder / "recipes.csv", pd.DataFrame(by_recipe))
    write_csv(folder / "starts.csv", pd.DataFrame(by_start))
    log_results("recipes")


def _recipes(
    model: str, folder: Path, recipes: list[str], rival: Path
) -> Iterator[dict[str, object]]:
    """People are won and lost against `rival`."""
    first = Counts.load(rival / "subject_wise").accuracy("person")
    for recipe in recipes:
        counts = Counts.load(folder / recipe / "subject_wise")
        left_out = Counts.load(folder / recipe / "left_out").accuracy("dataset")
        lead = counts.accuracy("person") - first
        yield {
            "model": model,
            "recipe": recipe,
            **_subject_wise(counts),
            "left_out_accuracy": left_out.mean(),
            **{f"left_out_{name}": accuracy for name, accuracy in left_out.items()},
            "people_won": (lead > 0).sum(),
            "people_lost": (lead < 0).sum(),
            "simulated": counts.about["simulated"],
        }


def _subject_wise(counts: Counts) -> dict[str, float]:
    return {
        "subject_wise_accuracy": counts.accuracy("seed").mean(),
        "rotated_accuracy": counts.accuracy("seed", ROTATED).mean(),
    }
