"""All that keeps released names, configs and workspaces working.

This module makes moved names importable from their released modules. `configs` reads old config
keys, and `workspaces` upgrades old workspaces.
"""

import importlib
import sys
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "harlab.datasets.recording.Recording": "harlab.datasets.trial.Trial",
    "harlab.datasets.recording.Tally": "harlab.datasets.trial.Tally",
    "harlab.experiments.networks.load_network": "harlab.pipeline.networks.load_network",
    "harlab.models.deep_mhart.DeepMHart": "harlab.models.mhart.MHart",
    "harlab.models.upright.Upright": "harlab.compat.upright.Upright",
    "harlab.studies.replication.as_logged.read": "harlab.datasets.wisdm.read_as_logged",
}


class _ReleasedModules(MetaPathFinder, Loader):
    """Makes the modules that `MOVED` names. Python asks it only for modules that have no file."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        is_released = any(old.startswith(f"{name}.") for old in MOVED)
        return ModuleSpec(name, self, is_package=True) if is_released else None

    def exec_module(self, module: ModuleType) -> None:
        for old, new in MOVED.items():
            if old.rpartition(".")[0] == module.__name__:
                source, _, name = new.rpartition(".")
                found = getattr(importlib.import_module(source), name)
                setattr(module, old.rpartition(".")[2], found)


def install() -> None:
    sys.meta_path.append(_ReleasedModules())
