"""A sweep: Hydra launches the jobs, and each leaves a result folder or the reason why not."""

import os
import sys
import uuid
from collections.abc import Sequence
from dataclasses import dataclass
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
from harlab.paths import CONF, SWEEPS
from harlab.pipeline.compose import compose, parse_overrides, to_experiment
from harlab.pipeline.experiments import baseline_results, run_experiment
from harlab.results import RESULT_FILE, Result
from harlab.storage import read_json, write_json, write_text
from harlab.tracking.store import URI_VARIABLE, Destination

_SWEEP_FILE = "sweep.json"


@dataclass(frozen=True)
class Sweep:
    """A folder under `sweeps/`, with a numbered result folder for each job."""

    folder: Path
    jobs: list[str]

    @classmethod
    def plan(cls, overrides: Sequence[str], multirun: bool) -> Self:
        """Check every job's config before any starts."""
        parsed = parse_overrides(overrides)
        swept = [each for each in parsed if each.is_sweep_override()]
        if swept and not multirun:
            raise HarlabError(f"{swept[0].input_line} has several values; add -m to sweep them")
        names = []
        for job in product(*map(_alternatives, parsed)):
            varied = [text for text, each in zip(job, parsed, strict=True) if each in swept]
            model = compose(job).choices["model"]
            names.append(" ".join([model, *(x for x in varied if not x.startswith("model="))]))
        if len(set(names)) < len(names):
            raise HarlabError("a value is given twice, so two jobs of the sweep are the same")
        sweep = cls(SWEEPS / f"{datetime.now():%Y%m%d-%H%M%S}-{uuid.uuid4().hex[:4]}", names)
        write_json(sweep.folder / _SWEEP_FILE, {"overrides": list(overrides), "jobs": names})
        return sweep

    @classmethod
    def all(cls) -> list[Self]:
        files = sorted(SWEEPS.glob(f"*/{_SWEEP_FILE}"))
        return [cls(path.parent, read_json(path)["jobs"]) for path in files]

    @property
    def destination(self) -> Destination:
        name = f"harlab sweep {self.folder.name}" if len(self.jobs) > 1 else "harlab single runs"
        return Destination(name, self.folder.name)

    def results(self) -> list[Result]:
        folders = (self.folder / str(number) for number in range(len(self.jobs)))
        own = [Result.load(folder) for folder in folders if (folder / RESULT_FILE).exists()]
        return [
            each for result in own for each in (result, *baseline_results(result.folder).values())
        ]

    def failures(self) -> dict[str, str]:
        notes = {name: self._failure_note(number) for number, name in enumerate(self.jobs)}
        return {name: note.read_text("utf-8") for name, note in notes.items() if note.exists()}

    def launch(self, overrides: Sequence[str]) -> None:
        environment = {key: os.environ.get(key, "") for key in (MIRROR_VARIABLE, URI_VARIABLE)}
        workspace = Path.cwd()

        # A launcher may run this in another process, or on another machine.
        def job(config: DictConfig) -> None:
            os.chdir(workspace)
            os.environ.update({key: value for key, value in environment.items() if value})
            sys.path.insert(0, str(workspace))  # The user's own modules.
            self._run_job(config)

        log_folder = f"hydra.sweep.dir='{self.folder / 'hydra'}'"
        os.environ["HYDRA_FULL_ERROR"] = "1"  # Hydra then raises, and harlab words the error.
        arguments = sys.argv
        sys.argv = [
            "harlab",
            "--multirun",
            f"--config-path={CONF.resolve()}",
            *current_overrides(overrides, CONF),
            log_folder,
        ]
        try:
            hydra.main(config_path=None, config_name="config", version_base="1.3")(job)()
        finally:
            sys.argv = arguments

    def _run_job(self, config: DictConfig) -> None:
        runtime = HydraConfig.get()
        number = runtime.job.num
        experiment = to_experiment(config, runtime)  # type: ignore[arg-type]
        if runtime.runtime.choices["hydra/launcher"] != "basic":  # It fills the cores with jobs.
            experiment = experiment.model_copy(update={"workers": experiment.workers or 1})
        try:
            run_experiment(
                experiment, self.folder / str(number), self.jobs[number], self.destination
            )
        except (HarlabError, OSError) as error:  # The other jobs go on.
            write_text(self._failure_note(number), first_line(error))

    def _failure_note(self, number: int) -> Path:
        return self.folder / f"{number}.failed.txt"


def _alternatives(override: Override) -> list[str]:
    if not override.is_sweep_override():
        return [override.input_line or ""]
    if not override.is_discrete_sweep():
        raise HarlabError(f"{override.input_line}: list the values, or use range()")
    return [f"{override.get_key_element()}={each}" for each in override.sweep_string_iterator()]
