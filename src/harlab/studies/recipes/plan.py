"""Train each network under each recipe, and some models from several starts on one fold."""

from typing import Self

from pydantic import Field, model_validator

from harlab.config.compose import compose_for_stage
from harlab.config.schema import Experiment
from harlab.config.validation import Section
from harlab.jobs.job import Job
from harlab.stages.paths import STUDIES
from harlab.studies.planning import counting_job, report_job

_PROTOCOLS = {"subject_wise": [], "left_out": ["split=leave_one_dataset_out", "seeds=all"]}


class Study(Section):
    """See the study's params.yaml."""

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

    def under_recipes(self, model: str) -> dict[str, Experiment]:
        bare = [f"model={model}", *self.networks.get(model, "").split()]
        return {
            f"{recipe}/{protocol}": compose_for_stage(*bare, *overrides.split(), *splitting)
            for recipe, overrides in self.recipes_of(model).items()
            for protocol, splitting in _PROTOCOLS.items()
        }

    def from_starts(self, model: str) -> dict[str, Experiment]:
        return {
            str(start): compose_for_stage(f"model={model}", "seeds=[0]", f"++model.start={start}")
            for start in range(self.starts)
        }


def stages() -> dict[str, Job]:
    study = Study.load(STUDIES / "recipes/params.yaml")
    networks = {
        model: counting_job("recipes", f"networks/{model}", study.under_recipes(model))
        for model in study.networks | study.variants
    }
    starts = {
        model: counting_job("recipes", f"starts/{model}", study.from_starts(model))
        for model in study.restarted
    }
    inputs = {"networks": networks, "starts": starts}
    recipes = {model: list(study.recipes_of(model)) for model in networks}
    return {
        **{f"network@{model}": networks[model] for model in study.networks},
        **{f"variant@{model}": networks[model] for model in study.variants},
        **{f"starts@{model}": job for model, job in starts.items()},
        "report": report_job("recipes", inputs, recipes=recipes, variants=study.variants),
    }
