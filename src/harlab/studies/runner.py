"""The stages of every study: `plan`, and then `prepare`, `fit`, `predict` and `report`."""

import importlib
import shutil
from collections.abc import Callable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Self

from harlab import __version__
from harlab.conventions import WEIGHTS_FILE
from harlab.errors import HarlabError
from harlab.paths import CACHE, DATA, PARAMS, PIPELINE_FILE, REPORTS, STUDIES
from harlab.pipeline import cache
from harlab.pipeline.fits import KEYS_FILE, Fit, NotStored, fits_of, make_fits
from harlab.pipeline.jobs import Job, each_of, provide, run
from harlab.pipeline.plans import read_plan, write_lock, write_plan
from harlab.pipeline.schema import Section
from harlab.results import Result
from harlab.storage import (
    atomic_file,
    atomic_folder,
    read_json,
    short_digest,
    write_json,
    write_text,
)
from harlab.tracking.store import Destination, try_to_log

PLAN = DATA / "studies" / "plan"
JOB_FILE = "job.json"
_RESULTS = CACHE / "studies"
NAMES = sorted({file.stem for file in Path(__file__).parent.glob("[a-z]*.py")} - {"runner"})


class Chosen(Section):
    studies: list[str]


class Study(Section):
    """What a study's `plan()` returns."""

    name: str = ""
    # The job of each result, as `harlab.pipeline.graph.result_job` makes it.
    fits: dict[str, Job] = {}
    # Jobs that each write one more such job to JOB_FILE, for settings that a search must find.
    found_fits: dict[str, Job] = {}
    # The other arguments of `predict`, and those of `report`.
    inputs: Mapping[str, Job | dict[str, Job]] = {}
    settings: dict[str, Any] = {}
    report_settings: dict[str, Any] = {}
    # Whether its weights are kept in Git, and whether `fit` logs its results to MLflow.
    keeps_weights: bool = False
    is_tracked: bool = False

    @classmethod
    def of(cls, name: str) -> "Study":
        if name not in NAMES:
            raise HarlabError(f"there is no study {name}; choose from {', '.join(NAMES)}")
        return _module(name).plan().model_copy(update={"name": name})

    @classmethod
    def planned(cls, name: str) -> Self:
        return cls.model_validate(read_plan(PLAN, name))

    @property
    def folder(self) -> Path:
        return STUDIES / self.name

    def all_fits(self) -> dict[str, Job]:
        found = {name: read_json(provide(job) / JOB_FILE) for name, job in self.found_fits.items()}
        return self.fits | {name: Job.model_validate(each) for name, each in found.items()}

    def predict_job(self, fits: dict[str, Job]) -> Job:
        inputs: Any = {**self.inputs} | ({"fits": fits} if fits else {})
        function = f"{__package__}.{self.name}:predict"
        return Job(function=function, settings=self.settings, inputs=inputs)

    def report_job(self) -> Job:
        function, inputs = f"{__package__}.{self.name}:report", self.folder / "predictions"
        return Job(function=function, settings=self.report_settings, inputs={"predictions": inputs})

    def fingerprints(self) -> dict[str, Any]:
        """Each stage's fingerprint. That of `fit` leaves out the data, which `prepare` digests."""
        trainings = {name: job.input("fits") for name, job in self.fits.items()}
        everything = trainings | {f"{name} found": job for name, job in self.found_fits.items()}
        steps = {
            "prepare": {name: short_digest(job.fingerprint()) for name, job in everything.items()},
            "fit": {
                "fits": {name: _training(job, lambda _: "") for name, job in trainings.items()},
                "keeps_weights": self.keeps_weights,
            },
            "predict": self.predict_job(self.fits | self.found_fits).fingerprint(),
            "report": self.report_job().fingerprint(),
        }
        return {f"{step}@{self.name}": fingerprint for step, fingerprint in steps.items()}


def chosen() -> list[Study]:
    return [Study.of(name) for name in Chosen.load(STUDIES / PARAMS).studies]


def fingerprints(studies: list[Study]) -> dict[str, Any]:
    return {name: each for study in studies for name, each in study.fingerprints().items()}


def plan() -> None:
    stages = fingerprints(studies := chosen())
    write_plan(PLAN, {each.name: each.model_dump(mode="json") for each in studies}, stages)
    write_lock(stages, STUDIES / PIPELINE_FILE)


def prepare(study: Study) -> None:
    """Make the data of each fit, and write down a digest of its content."""

    def content(data: Job) -> str:
        return cache.content_digest(provide(data))

    jobs = {name: job.input("fits") for name, job in study.all_fits().items()}
    digests = {name: short_digest(_training(job, content)) for name, job in jobs.items()}
    write_json(study.folder / "data.json", digests)


def fit(study: Study) -> None:
    results = study.all_fits()
    fits = _stored_fits(results, train=True)
    with atomic_folder(study.folder / "fits") as folder:
        write_json(folder / KEYS_FILE, {stem: each.key for stem, each in fits.items()})
        for stem, each in fits.items() if study.keeps_weights else ():
            shutil.copyfile(each.folder / WEIGHTS_FILE, folder / f"{stem}.safetensors")
    for folder in _note_results(study, results):
        if study.is_tracked:
            try_to_log(Result.load(folder), destination(study.name))


def predict(study: Study) -> None:
    results = study.all_fits()
    try:
        _stored_fits(results, train=False)
    except NotStored as error:
        stage = f"{STUDIES / PIPELINE_FILE}:fit@{study.name}"
        raise HarlabError(f"{error}; `dvc repro -f {stage}` trains it") from None
    run(study.predict_job(results), study.folder / "predictions")
    _note_results(study, results)


def report(study: Study) -> None:
    """Write the study's files into `reports/`, and a page that says which release made them."""
    with TemporaryDirectory() as scratch:
        written = run(study.report_job(), Path(scratch) / "reports")
        names = list(cache.checksums(written))
        for name in names:
            with atomic_file(REPORTS / name) as target:
                shutil.copyfile(written / name, target)
    write_text(REPORTS / "studies" / f"{study.name}.md", page(study.name, __version__, names))


def page(study: str, release: str, files: list[str]) -> str:
    question = str(_module(study).__doc__).splitlines()[0]
    links = "".join(f"- [`{name}`](../{name})\n" for name in files)
    return (
        f"# The study `{study}`\n\n{question}\n\nharlab {release} made these files. "
        f"[The manual](../../docs/pipeline.md#studies) says how to make them again.\n\n{links}"
    )


STEPS = {step.__name__: step for step in (prepare, fit, predict, report)}


def destination(study: str) -> Destination:
    return Destination(f"harlab {study}", study)


def results_here() -> dict[str, list[Result] | None]:
    """The results of each study that has been run or reported; None if they are not at hand."""
    found: dict[str, list[Result] | None] = {}
    for name in NAMES:
        if (note := _RESULTS / f"{name}.json").exists():
            folders = [Path(each) for each in read_json(note)["folders"]]
            is_whole = all(map(cache.is_whole, folders))
            found[name] = list(map(Result.load, folders)) if is_whole else None
        elif (REPORTS / "studies" / f"{name}.md").exists() or (STUDIES / name / "fits").exists():
            found[name] = None
    return found


def _note_results(study: Study, results: dict[str, Job]) -> list[Path]:
    """Write down where they are, as finding them again would mean preparing their data."""
    folders = list(map(provide, results.values()))
    write_json(_RESULTS / f"{study.name}.json", {"folders": [each.as_posix() for each in folders]})
    return folders


def _module(study: str) -> Any:
    return importlib.import_module(f"{__package__}.{study}")


def _training(job: Job, data: Callable[[Job], str]) -> Any:
    """The settings and code of a job that trains or reads a fit, and `data` of any other input."""
    if not any(each.is_fit for each in (job, *job.upstream())):
        return data(job)
    return job.own_fingerprint() | each_of(job.inputs, lambda each: _training(each, data))


def _stored_fits(results: dict[str, Job], train: bool) -> dict[str, Fit]:
    """The fits of each fold by a name for their file, once all of them are in the store."""
    jobs = {name: job.input("fits") for name, job in results.items()}
    workers = next((job.hints["workers"] for job in jobs.values()), None)
    # A fit that starts from another has no key until that one is made.
    pretrained = [each for job in jobs.values() for each in job.upstream() if each.is_fit]
    make_fits([each for job in pretrained for each in fits_of(job)], workers, train=train)
    fits = {f"{name}_{each.seed}": each for name, job in jobs.items() for each in fits_of(job)}
    make_fits(list(fits.values()), workers, train=train)
    return fits
