"""A job is one call of a function that fills a folder. DVC and the cache both go by its digest."""

import os
import pkgutil
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

from pydantic import BaseModel, ConfigDict

from harlab.datasets.sources import PortablePath
from harlab.errors import HarlabError
from harlab.paths import cache_folder
from harlab.pipeline import cache
from harlab.pipeline.code import Code
from harlab.storage import atomic_folder, read_json, short_digest, write_json

TRAIN = "harlab.stages.train:build"
# These store a fit or convert its graph, and cannot change a weight.
_NOT_TRAINING = (
    *("harlab/storage.py", "onnx", "onnxruntime", "pandas", "safetensors", "scipy", "skl2onnx"),
)


class Job(BaseModel):
    """The call `function(folder, **settings, **inputs, **hints)`, which can read nothing else."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    # As `module:function`.
    function: str
    # Where DVC keeps the output, if the job is a stage of dvc.yaml.
    output: PortablePath | None = None
    settings: dict[str, Any] = {}
    # What it reads. An input that is given as a job is made on demand, through the cache.
    inputs: Mapping[str, "PortablePath | Job | dict[str, PortablePath | Job]"] = {}
    # Arguments that cannot change the output, such as the number of workers.
    hints: dict[str, Any] = {}
    # Environment variables that choose where the output comes from. Only the cache sees them.
    variables: list[str] = []
    # A `module:function` that tells whether `output` will do, whichever code made it.
    check: str | None = None
    # Whether sweeps and studies may read `output` in place of making it again.
    shared: bool = False
    # If not, the job adds files to a folder that others write to as well.
    owns_folder: bool = True

    @property
    def is_fit(self) -> bool:
        return self.function == TRAIN

    @property
    def code(self) -> Code:
        return (
            training_code(self.settings) if self.is_fit else Code.of(self.function, self.settings)
        )

    def input(self, name: str) -> "Job":
        source = self.inputs[name]
        assert isinstance(source, Job), f"{name} is not one job"
        return source

    def upstream(self) -> Iterator["Job"]:
        """Every job that this one reads, directly or not."""
        for value in self.inputs.values():
            for source in value.values() if isinstance(value, dict) else [value]:
                if isinstance(source, Job):
                    yield from (source, *source.upstream())

    def with_inputs(self, change: Callable[[Any], Any]) -> Self:
        """The same job, with `change` applied to each input."""
        return self.model_copy(update={"inputs": each_of(self.inputs, change)})

    def own_fingerprint(self) -> dict[str, Any]:
        """All that decides the output, apart from the inputs. The order of settings counts."""
        return {"function": self.function, "settings": self.settings, **self.code.fingerprint()}

    def fingerprint(self) -> dict[str, Any]:
        """The same, with the jobs that it sets off. DVC watches what an input path holds."""

        def named(source: Job | Path) -> str:
            return (
                short_digest(source.fingerprint()) if isinstance(source, Job) else source.as_posix()
            )

        return self.own_fingerprint() | {"reads": each_of(self.inputs, named)}


def training_code(settings: dict[str, Any]) -> Code:
    """The code and libraries that can change a weight, and so belong in a fit's key."""
    return Code.of("harlab.training.fit", settings).without(*_NOT_TRAINING)


def each_of(arguments: Mapping[str, Any], change: Callable[[Any], Any]) -> dict[str, Any]:
    return {
        name: each_of(value, change) if isinstance(value, dict) else change(value)
        for name, value in arguments.items()
    }


def run(job: Job, output: Path | None = None) -> Path:
    """Build the output afresh, and atomically."""
    job, output = job.with_inputs(provide), output or job.output
    assert output, "only a stage has a folder of its own"
    if not job.owns_folder:
        _build(job, output)
        return output
    with atomic_folder(output) as scratch:
        _build(job, scratch)
    if job.shared:
        write_json(_receipt(_key(job)), {"files": cache.checksums(output)})
    return output


def provide(wanted: Job | Path) -> Path:
    """A folder with the job's output, from `dvc repro` if that made it, and else from the cache."""
    if isinstance(wanted, Path):
        return wanted
    job = wanted.with_inputs(provide)
    key = _key(job)
    if job.output and _pipeline_has(job, job.output, key):
        return job.output
    entry = short_digest(key, [os.environ.get(name) for name in job.variables])
    folder = cache_folder() / job.function.partition(":")[0].rpartition(".")[2] / entry
    return cache.ensure(folder, lambda scratch: _build(job, scratch))


def _build(job: Job, folder: Path) -> None:
    pkgutil.resolve_name(job.function)(folder, **job.settings, **job.inputs, **job.hints)


def _key(job: Job) -> str:
    """It goes by what the inputs hold, so an edit that leaves them alone reaches no further."""
    return short_digest(job.own_fingerprint(), each_of(job.inputs, cache.checksums))


def _pipeline_has(job: Job, output: Path, key: str) -> bool:
    with suppress(HarlabError, OSError):
        if job.check:
            return bool(pkgutil.resolve_name(job.check)(output, **job.settings))
        return read_json(_receipt(key))["files"] == cache.checksums(output)
    return False


def _receipt(key: str) -> Path:
    # Not in the output itself, or a change of code alone would rerun every later stage.
    return cache_folder() / "receipts" / f"{key}.json"
