"""A sweep's folder: its settings, its copy of the user's code, and each job's result or failure."""

import shutil
import uuid
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import product
from pathlib import Path
from typing import Self

from hydra.core.override_parser.types import Override

from harlab.errors import HarlabError
from harlab.experiments.run import baseline_results, has_fingerprint, is_current
from harlab.paths import CONF, PARAMS, SWEEPS
from harlab.pipeline.compose import compose, hydra_settings, parse_overrides
from harlab.pipeline.migration import migrate_files
from harlab.pipeline.own_code import OwnCode, running_from
from harlab.pipeline.schema import Experiment
from harlab.results import RESULT_FILE, SOURCE_FOLDER, SWEEP_FILE, Result
from harlab.storage import atomic_folder, read_json, write_bytes, write_json
from harlab.tracking.destination import Destination

_SINGLE_RUNS = "harlab single runs"


@dataclass(frozen=True)
class Sweep:
    """A folder under `sweeps/`, with a numbered result folder for each job.

    Its jobs run from its own `conf/`, params.yaml and `source/`, which no later edit reaches.
    """

    folder: Path
    jobs: list[str]
    overrides: list[str]
    # Its MLflow experiment; None in sweeps that did not record one.
    experiment: str | None = None

    @classmethod
    def plan(cls, overrides: Sequence[str], multirun: bool, experiment: str | None = None) -> Self:
        """Check every job's config before any starts."""
        typed = parse_overrides(overrides)
        if not multirun and (listed := [each for each in typed if each.is_sweep_override()]):
            raise HarlabError(f"{listed[0].input_line} has several values; add -m to sweep them")
        parsed = [*_saved_sweeps(typed), *typed]
        swept = [each for each in parsed if each.is_sweep_override()]
        names, configs = [], []
        for job in product(*map(_alternatives, parsed)):
            varied = [text for text, each in zip(job, parsed, strict=True) if each in swept]
            configs.append(composed := compose(job))
            others = [text for text in varied if not text.startswith("model=")]
            names.append(" ".join([composed.choices["model"], *others]))
        if len(set(names)) < len(names):
            raise HarlabError("a value is given twice, so two jobs of the sweep are the same")
        folder = SWEEPS / _new_name()
        if not experiment:
            varied_keys = " × ".join(each.key_or_group for each in swept)
            experiment = f"{varied_keys} ({folder.name})" if len(names) > 1 else _SINGLE_RUNS
        sweep = cls(folder, names, [each.input_line or "" for each in parsed], experiment)
        sweep.create(Path(), _own_modules(configs))
        return sweep

    @classmethod
    def load(cls, folder: Path) -> Self:
        if not (folder / SWEEP_FILE).is_file():
            raise HarlabError(f"{folder} is not a sweep's folder, as it has no {SWEEP_FILE}")
        return cls(folder, **read_json(folder / SWEEP_FILE))

    @classmethod
    def all(cls) -> list[Self]:
        return [cls.load(file.parent) for file in sorted(SWEEPS.glob(f"[!.]*/{SWEEP_FILE}"))]

    def again(self) -> Self:
        """A new sweep with this one's settings and code."""
        self._require_configs()
        folder = SWEEPS / _new_name()
        experiment = self.experiment and self.experiment.replace(self.folder.name, folder.name)
        sweep = replace(self, folder=folder, experiment=experiment)
        files = sorted(self.source.rglob("*.py"))
        modules = {file.relative_to(self.source).as_posix(): file.read_bytes() for file in files}
        sweep.create(self.folder, modules)
        return sweep

    def prepare_to_resume(self) -> None:
        """Take up the user's code as it is now, and set aside the results that may be stale."""
        self._require_configs()
        migrate_files(self.folder / CONF)
        configs, aside = self.configs(), self.folder / "earlier" / _new_name()
        _write_modules(self.source, _own_modules(configs))
        with running_from(self.source):
            stale = [
                n for n in self.finished() if not is_current(configs[n], self.result_folder(n))
            ]
        changed = sum(has_fingerprint(self.result_folder(number)) for number in stale)
        for number in stale:
            aside.mkdir(parents=True, exist_ok=True)
            for place in [self.result_folder(number), *self.folder.glob(f"{number}.*/")]:
                place.rename(aside / place.name)
        if changed:
            print(f"The code or data of {changed} finished jobs has changed, so they run again.")
        if older := len(stale) - changed:
            print(f"An earlier release made {older} of the finished jobs, so they run again.")
        if stale:
            print(f"Their results are now in {aside}.", flush=True)

    def job_overrides(self) -> list[tuple[str, ...]]:
        return list(product(*map(_alternatives, parse_overrides(self.overrides))))

    def configs(self) -> list[Experiment]:
        return [compose(job, self.folder) for job in self.job_overrides()]

    @property
    def source(self) -> Path:
        return self.folder / SOURCE_FOLDER

    @property
    def destination(self) -> Destination:
        group, is_single = self.folder.resolve().name, len(self.jobs) == 1
        if self.experiment is None:  # Keep the names under which an earlier release logged it.
            return Destination(_SINGLE_RUNS if is_single else f"harlab sweep {group}", group)
        parsed = parse_overrides(self.overrides)
        # A single run is told from others by all that was set.
        shown = [each for each in parsed if each.is_sweep_override() or is_single]
        values = product(
            *([text.partition("=")[2] for text in _alternatives(each)] for each in shown)
        )
        keys = [each.key_or_group for each in shown]
        settings = [dict(zip(keys, each, strict=True)) for each in values]
        if is_single:
            settings[0]["model"] = self.jobs[0]
        return Destination(self.experiment, group, dict(zip(self.jobs, settings, strict=True)))

    def result_folder(self, number: int) -> Path:
        return self.folder / str(number)

    def failure_note(self, number: int) -> Path:
        return self.folder / f"{number}.failed.txt"

    def finished(self) -> list[int]:
        return [n for n in range(len(self.jobs)) if (self.result_folder(n) / RESULT_FILE).exists()]

    def results_of(self, number: int) -> list[Result]:
        """A job's result, and then those of its baselines."""
        folder = self.result_folder(number)
        return [Result.load(folder), *baseline_results(folder).values()]

    def results(self) -> list[Result]:
        return [result for number in self.finished() for result in self.results_of(number)]

    def unfinished(self) -> dict[str, str | None]:
        """Each job that has no result, with the cause if it failed."""
        left = sorted(set(range(len(self.jobs))) - set(self.finished()))
        notes = {self.jobs[number]: self.failure_note(number) for number in left}
        return {
            name: note.read_text("utf-8").partition("\n")[0] if note.exists() else None
            for name, note in notes.items()
        }

    def create(self, settings: Path, modules: dict[str, bytes]) -> None:
        """Make its folder, with the configs of the folder `settings`."""
        with atomic_folder(self.folder) as scratch:
            shutil.copytree(settings / CONF, scratch / CONF, ignore_dangling_symlinks=True)
            shutil.copyfile(settings / PARAMS, scratch / PARAMS)
            migrate_files(scratch / CONF)
            _write_modules(scratch / SOURCE_FOLDER, modules)
            about = {name: value for name, value in vars(self).items() if name != "folder"}
            write_json(scratch / SWEEP_FILE, about)

    def _require_configs(self) -> None:
        if not (self.folder / CONF).is_dir():
            raise HarlabError(f"{self.folder} kept no configs; give the sweep's command again")


def _saved_sweeps(typed: Sequence[Override]) -> list[Override]:
    """Those that an experiment's file lists, but for the keys that were typed."""
    keys = {each.key_or_group: each for each in typed}
    if "experiment" not in keys or keys["experiment"].is_sweep_override():
        return []
    saved = hydra_settings(_alternatives(keys["experiment"])).sweeper.params or {}
    parsed = parse_overrides([f"{key}={values}" for key, values in saved.items()])
    return [each for each in parsed if each.key_or_group not in keys]


def _own_modules(configs: Sequence[Experiment]) -> dict[str, bytes]:
    return OwnCode.of([each.model_dump(mode="json") for each in configs]).modules


def _write_modules(folder: Path, modules: dict[str, bytes]) -> None:
    for name, content in modules.items():
        write_bytes(folder / name, content)


def _new_name() -> str:
    return f"{datetime.now():%Y%m%d-%H%M%S}-{uuid.uuid4().hex[:4]}"


def _alternatives(override: Override) -> list[str]:
    if not override.is_sweep_override():
        return [override.input_line or ""]
    if not override.is_discrete_sweep():
        raise HarlabError(f"{override.input_line}: list the values, or use range()")
    return [f"{override.get_key_element()}={each}" for each in override.sweep_string_iterator()]
