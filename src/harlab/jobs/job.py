"""One call of a stage's `build`, which is given its arguments and can read no other setting."""

import importlib
from collections.abc import Callable
from pathlib import Path, PurePath
from types import ModuleType
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, PlainSerializer

from harlab.jobs.code import Code

# Every job is started by this module, or by the modules that it imports.
_RUNNER = "harlab.jobs.run"
# Written with forward slashes on every system.
PortablePath = Annotated[Path, PlainSerializer(PurePath.as_posix, when_used="json")]


class Job(BaseModel):
    """`build(folder, **settings, **inputs, **parts, **hints)` of the module `stage`."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    stage: str
    # Where DVC keeps the output.
    output: PortablePath
    settings: dict[str, Any] = {}
    # Folders that it reads. One that is given as a job is made on demand, through the cache.
    inputs: dict[str, "PortablePath | Job | dict[str, PortablePath | Job]"] = {}
    # Jobs that it runs itself.
    parts: dict[str, "Job | dict[str, Job]"] = {}
    # Arguments that cannot change the output, such as the number of workers.
    hints: dict[str, Any] = {}
    # Environment variables that choose where the output comes from. Only the cache sees them.
    variables: list[str] = []
    # Whether other runs may use the output in place of making it again.
    shared: bool = False
    # If not, the job adds files to a folder that others write to as well.
    owns_folder: bool = True

    @property
    def module(self) -> ModuleType:
        return importlib.import_module(self.stage)

    @property
    def code(self) -> Code:
        return Code.of([self.stage, _RUNNER], self.settings)

    def input(self, name: str) -> "Path | Job":
        source = self.inputs[name]
        assert not isinstance(source, dict), f"{name} is several inputs"
        return source

    def with_inputs(self, change: Callable[[Any], Any]) -> Self:
        """The same job, with `change` applied to each input."""
        return self.model_copy(update={"inputs": each_of(self.inputs, change)})

    def own_fingerprint(self) -> dict[str, Any]:
        """All that decides the output, apart from the inputs. The order of settings counts."""
        return {"stage": self.stage, "settings": self.settings, **self.code.fingerprint()}

    def fingerprint(self) -> dict[str, Any]:
        """With the jobs that it sets off. What an input folder holds is for DVC to watch."""
        others = each_of(
            self.inputs | self.parts,
            lambda other: other.fingerprint() if isinstance(other, Job) else other.as_posix(),
        )
        return self.own_fingerprint() | {"reads": others}


def each_of(arguments: dict[str, Any], change: Callable[[Any], Any]) -> dict[str, Any]:
    return {
        name: each_of(value, change) if isinstance(value, dict) else change(value)
        for name, value in arguments.items()
    }
