"""What the replication study runs and reports, and the stage that composes each run's config.

A run depends on its composed config alone, so an edit in `conf/` repeats just the runs it changes.
"""

from pathlib import Path
from typing import Literal, Self

import yaml
from pydantic import BaseModel, ConfigDict, ValidationError

from harlab.config.compose import compose
from harlab.config.schema import Experiment
from harlab.errors import HarlabError, first_line, one_line_errors
from harlab.stages.paths import DATA
from harlab.storage import atomic_folder, read_json, write_json

PARAMS = Path("studies/replication/params.yaml")
PLANS = DATA / "studies/replication/plans"
RUNS = DATA / "studies/replication/runs"
LEAKY, SUBJECT_WISE = "random_windows", "subject_folds"


class _Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Run(_Section):
    """Hydra overrides: those of all protocols, then those of each file in `conf/split/`."""

    overrides: str
    protocols: dict[Literal["random_windows", "subject_folds"], str]

    def experiments(self) -> dict[str, Experiment]:
        return {
            protocol: compose([f"split={protocol}", *self.overrides.split(), *own.split()])
            for protocol, own in self.protocols.items()
        }


class Claim(_Section):
    """A reported accuracy, and how to take the same from a run or a model of the main pipeline."""

    design: Literal["A", "B", "C", "D", "E"]
    result: str
    reported: float
    run: str | None = None
    pipeline_model: str | None = None
    # Score only one part of each class, and only the windows whose label matches.
    part: Literal["activity", "breathing"] | None = None
    labels: str = ".*"
    # How much each data set's windows count under the reported protocol.
    weights: dict[str, float] = {}
    note: str = ""
    # Each is printed only while our figure differs that way by more than the tolerance.
    if_lower: str = ""
    if_higher: str = ""


class Target(_Section):
    result: str
    run: str
    reported: float | None = None
    target: float


class Study(_Section):
    tolerance: float
    runs: dict[str, Run]
    claims: list[Claim]
    targets: list[Target]

    @classmethod
    def load(cls, path: Path = PARAMS) -> Self:
        try:
            study = cls.model_validate(yaml.safe_load(path.read_text(encoding="utf-8")))
        except yaml.YAMLError as error:
            raise HarlabError(f"{path}: {first_line(error)}") from None
        except ValidationError as error:
            fault = error.errors()[0]
            raise HarlabError(
                f"{path}: {'.'.join(map(str, fault['loc']))}: {fault['msg']}"
            ) from None
        used = [each.run for each in study.claims if not each.pipeline_model]
        for name in [*used, *(each.run for each in study.targets)]:
            if name not in study.runs or SUBJECT_WISE not in study.runs[name].protocols:
                raise HarlabError(f"{path} has no run {name} with the protocol {SUBJECT_WISE}")
        return study


def write_plans(study: Study, folder: Path) -> None:
    for name, run in study.runs.items():
        configs = {key: each.model_dump(mode="json") for key, each in run.experiments().items()}
        write_json(folder / f"{name}.json", configs)


def read_plan(name: str) -> dict[str, Experiment]:
    return {key: Experiment(**each) for key, each in read_json(PLANS / f"{name}.json").items()}


if __name__ == "__main__":
    with one_line_errors(), atomic_folder(PLANS) as scratch:
        write_plans(Study.load(), scratch)
