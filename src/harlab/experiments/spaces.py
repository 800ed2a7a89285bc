"""The files of `conf/search/`: which settings of a model a search may try."""

import json
from typing import Any, Self

from hydra.core.override_parser.types import ChoiceSweep, IntervalSweep, QuotedString, RangeSweep
from omegaconf import OmegaConf
from optuna import Trial
from optuna.distributions import (
    BaseDistribution,
    CategoricalDistribution,
    FloatDistribution,
    IntDistribution,
)
from pydantic import Field, field_validator

from harlab.errors import HarlabError
from harlab.paths import CONF
from harlab.pipeline.compose import parse_overrides
from harlab.pipeline.schema import Experiment, Section

SPACES = CONF / "search"
_ANY_NETWORK = "network"
_PREFIX = "model."


class Space(Section):
    """`settings` gives each key a sweep in Hydra's own words, as its Optuna plugin takes them."""

    models: list[str] = Field(default_factory=list)
    settings: dict[str, str] = Field(min_length=1)

    @field_validator("settings")
    @classmethod
    def _are_sweeps_of_the_model(cls, settings: dict[str, str]) -> dict[str, str]:
        for key, sweep in settings.items():
            if not key.startswith(_PREFIX):
                raise ValueError(f"a search sets only keys under {_PREFIX[:-1]}, not {key}")
            _distribution(key, sweep)
        return settings

    @classmethod
    def find(cls, experiment: Experiment, name: str | None = None) -> Self:
        """The space of that name or, with none, the one that lists the model."""
        files, model = sorted(SPACES.glob("*.yaml")), experiment.choices["model"]
        if not files:
            raise HarlabError(f"there is no {SPACES}; `harlab init .` adds it")
        if name is None:
            listing = (file.stem for file in files if model in cls.load(file).models)
            name = next(listing, _ANY_NETWORK if "network" in experiment.model else None)
        if name not in (names := [file.stem for file in files]):
            fault = f"there is no search space {name}" if name else f"no space lists {model}"
            raise HarlabError(
                f"{fault}; add one to {SPACES}, or use --space with {', '.join(names)}"
            )
        return cls.load(SPACES / f"{name}.yaml")

    def choices(self) -> list[Any]:
        """Every value that a `choice` lists. Some name code, which a search's key must hold."""
        sweeps = (_distribution(key, sweep) for key, sweep in self.settings.items())
        return [json.loads(each) for sweep in sweeps for each in getattr(sweep, "choices", ())]

    def suggest(self, trial: Trial) -> dict[str, Any]:
        return {key: _suggest(trial, key, sweep) for key, sweep in self.settings.items()}


def with_settings(experiment: Experiment, settings: dict[str, Any]) -> Experiment:
    model = OmegaConf.create(experiment.model)
    for key, value in settings.items():
        OmegaConf.update(model, key.removeprefix(_PREFIX), value, merge=False)
    return experiment.model_copy(update={"model": OmegaConf.to_container(model)})


def _suggest(trial: Trial, key: str, sweep: str) -> Any:
    match _distribution(key, sweep):
        case CategoricalDistribution(choices=choices):
            return json.loads(str(trial.suggest_categorical(key, choices)))
        case IntDistribution(low=low, high=high, step=step, log=log):
            return trial.suggest_int(key, low, high, step=step, log=log)
        case FloatDistribution(low=low, high=high, log=log):
            return float(f"{trial.suggest_float(key, low, high, log=log):.3g}")


def _distribution(key: str, sweep: str) -> BaseDistribution:
    match parse_overrides([f"{key}={sweep}"])[0].value():
        case ChoiceSweep(list=values):  # As JSON, since Optuna stores no lists or mappings.
            return CategoricalDistribution([json.dumps(each, default=_text) for each in values])
        case RangeSweep(start=int(start), stop=int(stop), step=int(step)):
            return IntDistribution(start, range(start, stop, step)[-1], step=step)
        case IntervalSweep(start=start, end=end, tags=tags):
            kind: Any = IntDistribution if isinstance(start, int) else FloatDistribution
            return kind(start, end, log="log" in tags)
    raise ValueError(f"{key} takes choice(…), interval(…) or a range(…) of whole numbers")


def _text(quoted: QuotedString) -> str:
    return quoted.text
