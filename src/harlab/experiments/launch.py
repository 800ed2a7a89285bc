"""Launch a sweep's unfinished jobs. Each leaves a result, or the reason why not."""

import os
import sys
import traceback
from collections.abc import Callable
from functools import cache
from pathlib import Path

import hydra
from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig

from harlab.datasets.sources import MIRROR_VARIABLE
from harlab.errors import HarlabError, first_line
from harlab.experiments.run import run_experiment
from harlab.experiments.sweep import Sweep
from harlab.paths import CONF, PARAMS
from harlab.pipeline.compose import hydra_settings, register_params
from harlab.pipeline.dependencies import source_digest
from harlab.pipeline.files import read_yaml
from harlab.pipeline.git import WorkingTree
from harlab.pipeline.own_code import import_targets, running_from
from harlab.pipeline.schema import Experiment
from harlab.pipeline.targets import targets_in
from harlab.storage import DISK_FAULTS, write_text
from harlab.tracking.store import REGISTRY_VARIABLE, URI_VARIABLE, try_to_log

_PASSED_ON = (MIRROR_VARIABLE, URI_VARIABLE, REGISTRY_VARIABLE)


def launch(sweep: Sweep) -> None:
    configs, finished = sweep.configs(), sweep.finished()
    settings = hydra_settings(sweep.job_overrides()[0], sweep.folder)
    launcher = settings.runtime.choices["hydra/launcher"]
    environment = {key: os.environ[key] for key in _PASSED_ON if os.environ.get(key)}
    workspace, tree, version = Path.cwd(), WorkingTree.now(), source_digest("train")
    named = {each for config in configs for each in targets_in(config.model)}
    models = tuple(sorted(each for each in named if each.startswith("harlab.")))
    for number in range(len(configs)):
        sweep.failure_note(number).unlink(missing_ok=True)

    # A launcher may run this in another process, or on another machine.
    def job(number: int) -> None:
        os.chdir(workspace)
        os.environ.update(environment)
        if _loaded_version(models) != version:
            raise HarlabError("harlab's training code has changed since the sweep began")
        if number not in finished:
            with running_from(sweep.source):
                _run_job(sweep, number, configs[number], tree, in_turn=launcher == "basic")

    if launcher == "ray":  # Otherwise Ray listens on the machine's network address.
        os.environ.setdefault("RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER", "0")
    if launcher != "basic" or settings.overrides.hydra or settings.callbacks:
        _launch_by_hydra(sweep, job)
    else:  # Hydra would only compose each config twice more.
        for number in range(len(configs)):
            job(number)


def _launch_by_hydra(sweep: Sweep, job: Callable[[int], None]) -> None:
    def task(_: DictConfig) -> None:
        job(HydraConfig.get().job.num)

    os.environ["HYDRA_FULL_ERROR"] = "1"  # Hydra then raises, and harlab words the error.
    register_params(read_yaml(sweep.folder / PARAMS))
    arguments, conf = sys.argv, f"--config-path={(sweep.folder / CONF).resolve()}"
    logs = f"hydra.sweep.dir='{sweep.folder / 'hydra'}'"
    # The sweep's overrides already have those that an experiment's file lists.
    sys.argv = ["harlab", "--multirun", conf, *sweep.overrides, logs, "hydra.sweeper.params=null"]
    try:
        hydra.main(config_path=None, config_name="config", version_base="1.3")(task)()
    except Exception as error:  # Jobs keep their own errors, so this is the launcher's.
        raise HarlabError(f"the sweep stopped: {first_line(error)}") from None
    finally:
        sys.argv = arguments


@cache
def _loaded_version(models: tuple[str, ...]) -> str:
    """Import every job's model now, so that no edit of a checkout reaches a later job."""
    import_targets(models)
    return source_digest("train")


def _run_job(
    sweep: Sweep, number: int, experiment: Experiment, tree: WorkingTree, in_turn: bool
) -> None:
    if not in_turn:  # The launcher fills the cores with jobs.
        experiment = experiment.model_copy(update={"workers": experiment.workers or 1})
    folder, isolated = sweep.result_folder(number), in_turn and len(sweep.jobs) > 1
    try:
        run_experiment(experiment, folder, sweep.jobs[number], tree=tree, isolated=isolated)
        for result in sweep.results_of(number):
            try_to_log(result, sweep.destination)
    except (Exception, SystemExit) as error:  # The other jobs go on.
        if _is_interruption(error):
            raise KeyboardInterrupt from None
        if isinstance(error, OSError) and error.errno in DISK_FAULTS:  # They would fail as well.
            raise HarlabError(f"the disk is full ({os.strerror(error.errno or 0)})") from None
        note, cause = sweep.failure_note(number), first_line(error)
        if not isinstance(error, HarlabError | OSError):
            cause = f"{type(error).__name__}: {cause} (the traceback is in {note})"
            cause += f"\n\n{traceback.format_exc()}"
        write_text(note, cause)


def _is_interruption(error: BaseException) -> bool:
    """Lightning answers Ctrl-C with a `SystemExit`, and SIGTERM with a subclass of it."""
    return isinstance(error, SystemExit) and (
        type(error) is not SystemExit or isinstance(error.__context__, KeyboardInterrupt)
    )
