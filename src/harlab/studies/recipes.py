"""How much of a score is due to the network, to the training recipe, and to chance?"""

from pathlib import Path
from typing import Self

import pandas as pd
from pydantic import Field, model_validator

from harlab.conventions import ROTATED
from harlab.evaluation import metrics
from harlab.paths import PARAMS, STUDIES
from harlab.pipeline.compose import compose_for_stage
from harlab.pipeline.graph import result_job
from harlab.pipeline.schema import Section
from harlab.storage import write_csv
from harlab.studies.runner import Study
from harlab.studies.shared.counts import Counts, count_windows, load_counts

_PROTOCOLS = {"subject_wise": [], "left_out": ["split=leave_one_dataset_out", "seeds=all"]}
predict = count_windows


class Params(Section):
    networks: dict[str, str]
    recipes: dict[str, str] = Field(min_length=1)
    only_under: dict[str, list[str]] = Field(default_factory=dict)
    variants: dict[str, str] = Field(default_factory=dict)
    restarted: list[str]
    starts: int = Field(ge=2)

    @model_validator(mode="after")
    def _names_only_what_it_has(self) -> Self:
        for variant, network in self.variants.items():
            if network not in self.networks:
                raise ValueError(f"{variant} is a variant of {network}, which is not in networks")
        for network, recipes in self.only_under.items():
            if not (recipes and set(recipes) <= set(self.recipes)):
                raise ValueError(f"only_under.{network} takes some of {', '.join(self.recipes)}")
        return self

    def recipes_of(self, model: str) -> dict[str, str]:
        if model in self.variants:
            return {"own": ""}
        return {name: self.recipes[name] for name in self.only_under.get(model, self.recipes)}


def plan() -> Study:
    params, overrides = Params.load(STUDIES / "recipes" / PARAMS), {}
    recipes = {model: params.recipes_of(model) for model in params.networks | params.variants}
    for model in recipes:
        bare = [f"model={model}", *params.networks.get(model, "").split()]
        for recipe, own in recipes[model].items():
            for protocol, splitting in _PROTOCOLS.items():
                overrides[f"networks/{model}/{recipe}/{protocol}"] = [
                    *bare,
                    *own.split(),
                    *splitting,
                ]
    for model in params.restarted:
        for start in range(params.starts):
            # The default is left unsaid, so that this fit is the pipeline's own.
            initialisation = [f"++model.start={start}"] if start else []
            overrides[f"starts/{model}/{start}"] = [f"model={model}", "seeds=[0]", *initialisation]
    fits = {name: result_job(compose_for_stage(*each), name) for name, each in overrides.items()}
    names = {model: list(each) for model, each in recipes.items()}
    return Study(
        fits=fits,
        inputs={"windows": {name: job.input("windows") for name, job in fits.items()}},
        report_settings={"recipes": names, "variants": params.variants},
        is_tracked=True,
    )


def report(
    folder: Path, predictions: Path, recipes: dict[str, list[str]], variants: dict[str, str]
) -> None:
    counts, by_recipe = load_counts(predictions), []
    for model, recipe in ((name, each) for name in recipes for each in recipes[name]):
        network = variants.get(model, model)
        baseline = counts[f"networks/{network}/{recipes[network][0]}/subject_wise"]
        own = counts[f"networks/{model}/{recipe}/subject_wise"]
        left_out = counts[f"networks/{model}/{recipe}/left_out"].accuracy("dataset")
        by_recipe.append(
            {
                "model": model,
                "recipe": recipe,
                **_subject_wise(own),
                "left_out_accuracy": left_out.mean(),
                **left_out.add_prefix("left_out_"),
                **metrics.people_won_and_lost(own.accuracy("person"), baseline.accuracy("person")),
                "simulated": own.about["simulated"],
            }
        )
    by_start = [
        {"model": name.split("/")[1], "start": int(name.split("/")[2]), **_subject_wise(each)}
        for name, each in counts.items()
        if name.startswith("starts/")
    ]
    write_csv(folder / "recipes.csv", pd.DataFrame(by_recipe))
    write_csv(folder / "starts.csv", pd.DataFrame(by_start))


def _subject_wise(counts: Counts) -> dict[str, float]:
    return {
        "subject_wise_accuracy": counts.accuracy("seed").mean(),
        "rotated_accuracy": counts.accuracy("seed", ROTATED).mean(),
    }
