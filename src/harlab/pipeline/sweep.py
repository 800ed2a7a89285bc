"""A sweep: Hydra launches the jobs, and each leaves a result folder or the reason why not."""

import os
import shutil
import sys
import traceback
import uuid
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import product
from pathlib import Path
from typing import Self

import hydra
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.types import Override
from omegaconf import DictConfig

from harlab.compat.configs import current_overrides
from harlab.datasets.sources import MIRROR_VARIABLE
from harlab.errors import HarlabError, first_line
from harlab.paths import CONF, PARAMS, SWEEPS
from harlab.pipeline.code import own_modules, targets_in
from harlab.pipeline.compose import compose, parse_overrides, register_params, to_experiment
from harlab.pipeline.experiments import baseline_results, run_experiment
from harlab.pipeline.git import WorkingTree
from harlab.pipeline.schema import read_yaml
from harlab.results import RESULT_FILE, SOURCE_FOLDER, Result
from harlab.storage import atomic_folder, read_json, write_bytes, write_json, write_text
from harlab.tracking.store import URI_VARIABLE, Destination

_SWEEP_FILE = "sweep.json"
_SINGLE_RUNS = "harlab single runs"


@dataclass(frozen=True)
class Sweep:
    """A folder under `sweeps/`, with a numbered result folder for each job.

    Its jobs are composed from its own `conf/` and params.yaml, which no later edit reaches. Its
    folder `source` has the workspace's modules that they name.
    """

    folder: Path
    jobs: list[str]
    overrides: list[str]
    # Its MLflow experiment; None in sweeps that did not record one.
    experiment: str | None = None

    @classmethod
    def plan(
        cls, overrides: Sequence[str], multirun: bool, experiment: str | None = None
    ) -> "Sweep":
        """Check every job's config before any starts."""
        parsed = parse_overrides(overrides)
        swept = [each for each in parsed if each.is_sweep_override()]
        if swept and not multirun:
            raise HarlabError(f"{swept[0].input_line} has several values; add -m to sweep them")
        names, targets = [], set[str]()
        for job in product(*map(_alternatives, parsed)):
            varied = [text for text, each in zip(job, parsed, strict=True) if each in swept]
            composed = compose(job)
            model = composed.choices["model"]
            targets.update(targets_in(composed.model_dump(mode="json")))
            names.append(" ".join([model, *(x for x in varied if not x.startswith("model="))]))
        if len(set(names)) < len(names):
            raise HarlabError("a value is given twice, so two jobs of the sweep are the same")
        folder = _new_folder()
        if not experiment:
            keys = " × ".join(each.key_or_group for each in swept)
            experiment = f"{keys} ({folder.name})" if len(names) > 1 else _SINGLE_RUNS
        return _created(
            cls(folder, names, list(overrides), experiment), Path(), own_modules(sorted(targets))
        )

    def again(self) -> "Sweep":
        """A new sweep with this one's settings. The modules that it needs are put in place."""
        self._conf()
        source = self.folder / SOURCE_FOLDER
        files = (file for file in source.rglob("*") if file.is_file())
        modules = {file.relative_to(source).as_posix(): file.read_bytes() for file in files}
        for name, content in modules.items():
            if Path(name).exists() and Path(name).read_bytes() != content:
                raise HarlabError(f"{name} is not the sweep's {source / name}; move yours away")
        for name in (name for name in modules if not Path(name).exists()):
            write_bytes(Path(name), modules[name])
            print(f"Copied the sweep's {name} into this folder.")
        folder = _new_folder()
        experiment = self.experiment and self.experiment.replace(self.folder.name, folder.name)
        return _created(replace(self, folder=folder, experiment=experiment), self.folder, modules)

    @classmethod
    def load(cls, folder: Path) -> Self:
        if not (folder / _SWEEP_FILE).is_file():
            raise HarlabError(f"{folder} is not a sweep's folder, as it has no {_SWEEP_FILE}")
        return cls(folder, **read_json(folder / _SWEEP_FILE))

    @classmethod
    def all(cls) -> list[Self]:
        return [cls.load(file.parent) for file in sorted(SWEEPS.glob(f"[!.]*/{_SWEEP_FILE}"))]

    @property
    def destination(self) -> Destination:
        group = self.folder.resolve().name
        if self.experiment is None:  # Its runs may be logged already, under the names of then.
            return Destination(f"harlab sweep {group}" if self.jobs[1:] else _SINGLE_RUNS, group)
        parsed = parse_overrides(self.overrides)
        # A single run is told from others by all that was set.
        telling = [each for each in parsed if each.is_sweep_override() or not self.jobs[1:]]
        values = product(
            *([text.partition("=")[2] for text in _alternatives(each)] for each in telling)
        )
        keys = [each.key_or_group for each in telling]
        settings = [dict(zip(keys, each, strict=True)) for each in values]
        if not self.jobs[1:]:
            settings[0]["model"] = self.jobs[0]
        return Destination(self.experiment, group, dict(zip(self.jobs, settings, strict=True)))

    def results(self) -> list[Result]:
        own = [Result.load(self.folder / str(number)) for number in self._finished()]
        return [
            each for result in own for each in (result, *baseline_results(result.folder).values())
        ]

    def unfinished(self) -> dict[str, str | None]:
        """Each job that has no result, with the cause if it failed."""
        left = sorted(set(range(len(self.jobs))) - set(self._finished()))
        notes = {self.jobs[number]: self._failure_note(number) for number in left}
        return {
            name: note.read_text("utf-8").partition("\n")[0] if note.exists() else None
            for name, note in notes.items()
        }

    def launch(self) -> None:
        """Run the jobs that have no result."""
        conf = self._conf()
        register_params(read_yaml(self.folder / PARAMS))
        for number in range(len(self.jobs)):
            self._failure_note(number).unlink(missing_ok=True)
        environment = {key: os.environ.get(key, "") for key in (MIRROR_VARIABLE, URI_VARIABLE)}
        workspace, tree = Path.cwd(), WorkingTree.now()

        # A launcher may run this in another process, or on another machine.
        def job(config: DictConfig) -> None:
            os.chdir(workspace)
            os.environ.update({key: value for key, value in environment.items() if value})
            sys.path.insert(0, str(workspace))  # The user's own modules.
            self._run_job(config, tree)

        log_folder = f"hydra.sweep.dir='{self.folder / 'hydra'}'"
        os.environ["HYDRA_FULL_ERROR"] = "1"  # Hydra then raises, and harlab words the error.
        arguments, overrides = sys.argv, current_overrides(self.overrides, conf)
        sys.argv = ["harlab", "--multirun", f"--config-path={conf}", *overrides, log_folder]
        try:
            hydra.main(config_path=None, config_name="config", version_base="1.3")(job)()
        except Exception as error:  # Jobs keep their own errors, so this is the launcher's.
            raise HarlabError(f"the launcher stopped: {first_line(error)}") from None
        finally:
            sys.argv = arguments

    def _run_job(self, config: DictConfig, tree: WorkingTree) -> None:
        runtime = HydraConfig.get()
        number, in_turn = runtime.job.num, runtime.runtime.choices["hydra/launcher"] == "basic"
        if number in self._finished():
            return
        try:
            experiment = to_experiment(config, runtime)  # type: ignore[arg-type]
            if not in_turn:  # The launcher fills the cores with jobs.
                experiment = experiment.model_copy(update={"workers": experiment.workers or 1})
            folder, name = self.folder / str(number), self.jobs[number]
            isolated = in_turn and len(self.jobs) > 1
            run_experiment(experiment, folder, name, self.destination, tree, isolated)
        except (Exception, SystemExit) as error:  # The other jobs go on.
            if _is_interruption(error):
                raise KeyboardInterrupt from None
            note, cause = self._failure_note(number), first_line(error)
            if not isinstance(error, HarlabError | OSError):
                cause = f"{type(error).__name__}: {cause} (the traceback is in {note})"
                cause += f"\n\n{traceback.format_exc()}"
            write_text(note, cause)

    def _conf(self) -> Path:
        if not (self.folder / CONF).is_dir():
            raise HarlabError(f"{self.folder} kept no configs; give the sweep's command again")
        return (self.folder / CONF).resolve()

    def _finished(self) -> list[int]:
        return [n for n in range(len(self.jobs)) if (self.folder / str(n) / RESULT_FILE).exists()]

    def _failure_note(self, number: int) -> Path:
        return self.folder / f"{number}.failed.txt"


def _created(sweep: Sweep, settings: Path, modules: dict[str, bytes]) -> Sweep:
    with atomic_folder(sweep.folder) as scratch:
        shutil.copytree(settings / CONF, scratch / CONF, ignore_dangling_symlinks=True)
        shutil.copyfile(settings / PARAMS, scratch / PARAMS)
        for name, content in modules.items():
            write_bytes(scratch / SOURCE_FOLDER / name, content)
        about = {name: value for name, value in vars(sweep).items() if name != "folder"}
        write_json(scratch / _SWEEP_FILE, about)
    return sweep


def _new_folder() -> Path:
    return SWEEPS / f"{datetime.now():%Y%m%d-%H%M%S}-{uuid.uuid4().hex[:4]}"


def _is_interruption(error: BaseException) -> bool:
    """Lightning answers Ctrl-C with a `SystemExit`, and SIGTERM with a subclass of it."""
    return isinstance(error, SystemExit) and (
        type(error) is not SystemExit or isinstance(error.__context__, KeyboardInterrupt)
    )


def _alternatives(override: Override) -> list[str]:
    if not override.is_sweep_override():
        return [override.input_line or ""]
    if not override.is_discrete_sweep():
        raise HarlabError(f"{override.input_line}: list the values, or use range()")
    return [f"{override.get_key_element()}={each}" for each in override.sweep_string_iterator()]
