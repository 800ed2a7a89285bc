"""Train the recipe on folds of people, with sets left out, in variants, and on everyone."""

from collections.abc import Sequence
from typing import Any

from harlab.config.compose import compose
from harlab.config.schema import Experiment
from harlab.config.validation import Section
from harlab.evaluation.packing import Packing
from harlab.jobs.job import Job
from harlab.stages.graph import Preparation, training
from harlab.stages.paths import STUDIES, STUDY_DATA
from harlab.studies.planning import PDIOT, condition_windows, report_job, windows_of

FOLDER, DATA = STUDIES / "placements", STUDY_DATA / "placements"
SUBJECT_WISE, SHIPPED = DATA / "subject_wise", DATA / "shipped"
_PACKAGE = "harlab.studies.placements"
# Its walkers may be those of the other folder, so only the shipped file is trained on it.
_WITHOUT_OXFORD_VALIDATION = "dataset.oxford.reader.folders=[optimisation]"


class Study(Section):
    """See the study's params.yaml."""

    recipe: str
    packing: Packing | None = None
    baseline: str
    left_out: list[str]
    daily_life: Sequence[str] = ()
    unseen_in_variants: list[str]
    every_variant: str
    variants: dict[str, str]

    @classmethod
    def read(cls) -> "Study":
        return cls.load(FOLDER / "params.yaml")

    def experiment(self, *overrides: str) -> Experiment:
        return compose([*self.recipe.split(), _WITHOUT_OXFORD_VALIDATION, *overrides])

    def subject_wise(self) -> Job:
        return training(self.experiment("seeds=all"), "subject_wise", SUBJECT_WISE)

    def days(self) -> tuple[dict[str, Any], dict[str, Any]]:
        """The archives and the settings that `harlab.studies.days.read_days` takes."""
        experiment = self.experiment()
        raw, wanted = Preparation.of(experiment).raw, {"source", "reader"}
        return {name: raw[name] for name in self.daily_life}, {
            name: experiment.dataset[name].model_dump(mode="json", include=wanted)
            for name in self.daily_life
        }


def stages() -> dict[str, Job]:
    study = Study.read()
    subject_wise, left_out, everyone = study.subject_wise(), _left_out(study), _everyone(study)
    elsewhere = condition_windows() | {"phones": subject_wise.input("windows")}
    shipped = Job(
        stage=f"{_PACKAGE}.bundle",
        output=SHIPPED,
        settings={"packing": study.packing},
        inputs={"everyone": everyone, "windows": everyone.input("windows")},
    )
    scored = {
        "subject_wise": subject_wise,
        "left_out": left_out,
        "shipped": shipped,
        "baseline": FOLDER / study.baseline,
        "windows": elsewhere,
        "oxford": windows_of("dataset=[oxford]", "dataset.oxford.reader.folders=[validation]"),
    }
    raw, datasets = study.days()
    fits = {name: scored[name] for name in ("subject_wise", "left_out", "baseline")}
    daily_life = report_job("placements", fits | {"raw": raw}, datasets=datasets)
    variants = {name: _variant(study, name, elsewhere) for name in study.variants}
    ablation = report_job("placements", {"variants": variants})
    return {
        "subject_wise": subject_wise,
        "left_out": left_out,
        "everyone": everyone,
        "bundle": shipped,
        "report": report_job("placements", scored),
        "daily_life": daily_life.model_copy(update={"stage": f"{_PACKAGE}.daily_life"}),
        **{f"variant@{name}": job for name, job in variants.items()},
        "ablation": ablation.model_copy(update={"stage": f"{_PACKAGE}.ablation"}),
    }


def _left_out(study: Study) -> Job:
    datasets = list(study.experiment().dataset)
    seeds = [datasets.index(name) for name in study.left_out]  # A seed tests the set in its place.
    experiment = study.experiment("split=leave_one_dataset_out", f"seeds={seeds}")
    return training(experiment, "left_out", DATA / "left_out")


def _everyone(study: Study) -> Job:
    datasets = [*study.experiment().dataset, *PDIOT]
    # With no patience, PDIoT has no say in the weights.
    overrides = [f"dataset={datasets}", "seeds=[0]", "++model.patience=null"]
    experiment = compose([*study.recipe.split(), *overrides])
    split = {key: experiment.split[key] for key in ("validation_share", "shuffle_seed")}
    split["_target_"] = f"{_PACKAGE}.protocols.EveryoneButPdiot"
    everyone = _split_by(experiment, "everyone", split)
    return training(everyone, "everyone", DATA / "everyone")


def _variant(study: Study, name: str, windows: dict[str, Any]) -> Job:
    experiment = study.experiment(*study.every_variant.split(), *study.variants[name].split())
    folds = {"_target_": f"{_PACKAGE}.protocols.TuningFold", "unseen": study.unseen_in_variants}
    tuning = _split_by(experiment, "tuning_fold", experiment.split | folds)
    raw, datasets = study.days()
    return Job(
        stage=f"{_PACKAGE}.variant",
        output=DATA / "variants" / name,
        settings={"unseen": [*study.unseen_in_variants, *PDIOT], "datasets": datasets},
        inputs={"windows": windows | {"phones": Preparation.of(tuning).windows}, "raw": raw},
        parts={"training": training(tuning, name, DATA / "variants" / name)},
    )


def _split_by(experiment: Experiment, name: str, split: dict[str, Any]) -> Experiment:
    choices = experiment.choices | {"split": name}
    return experiment.model_copy(update={"split": split, "choices": choices})
