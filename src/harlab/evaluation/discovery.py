"""Find the finished results in what the user names, and report what is left out."""

import sys
from collections.abc import Iterable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path

from harlab.errors import HarlabError
from harlab.evaluation.tables import some_of
from harlab.paths import MODELS, SWEEPS
from harlab.results import RESULT_FILE, SWEEP_FILE, Result
from harlab.storage import read_json

Source = Result | str | PathLike[str]
Sources = Source | Iterable[Source] | Mapping[str, Source]


def list_results(sources: Sources) -> list[Result]:
    """A source is a result, a folder with some, or a model of the pipeline."""
    found = []
    if isinstance(sources, Mapping):
        for name, source in sources.items():
            own = _results_in(source)
            found += [replace(own[0], name=str(name))] if len(own) == 1 else own
    else:
        each_source = [sources] if isinstance(sources, Result | str | PathLike) else sources
        every = (result for source in each_source for result in _results_in(source))
        found = list({result.folder.resolve(): result for result in every}.values())
    if not found:
        raise HarlabError("there are no finished results to compare")
    return found


def _results_in(source: Source) -> list[Result]:
    if isinstance(source, Result):
        return [source]
    if isinstance(source, Mapping):
        return list_results(source)
    if not isinstance(source, str | PathLike):
        raise HarlabError(f"a result or its folder can be compared, not {type(source).__name__}")
    for folder in (Path(source).expanduser(), MODELS / source):
        files = list(folder.glob(RESULT_FILE)) or list(folder.glob(f"[!.]*/{RESULT_FILE}"))
        omitted = _missing_jobs(folder)
        if not (files or omitted) and folder.is_dir() and folder.parent.name == SWEEPS.name:
            omitted = "everything, as it has no test results"  # A search, for one.
        if omitted:
            print(f"harlab: left out of {folder}: {omitted}", file=sys.stderr)
        if files or omitted:
            # A sweep's tenth job comes after its ninth.
            files.sort(key=lambda file: file.parent.stem.zfill(9) + file.parent.suffix)
            return [Result.load(file.parent) for file in files]
    raise HarlabError(
        f"{source} has no finished result; give a sweep's folder, a job's, or a model in {MODELS}"
    )


def _missing_jobs(folder: Path) -> str:
    jobs = read_json(folder / SWEEP_FILE)["jobs"] if (folder / SWEEP_FILE).exists() else []
    missing = [
        f"{job} ({'failed' if (folder / f'{number}.failed.txt').exists() else 'not finished'})"
        for number, job in enumerate(jobs)
        if not (folder / str(number) / RESULT_FILE).exists()
    ]
    return some_of(missing)
