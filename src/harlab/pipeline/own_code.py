"""The user's own modules that a config leads to, wherever Python finds them."""

import importlib
import re
import sys
import sysconfig
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Self

from harlab.paths import PACKAGE, SWEEPS
from harlab.pipeline.targets import targets_in

# Where a module may name another. A needless match costs only a rerun.
_MENTIONS = re.compile(rb"""(?m)^.*import\s*\([^)]*\)|^.*(?:import|sys\.path).*|["']\w+["'.]""")


@dataclass(frozen=True)
class OwnCode:
    """The source of each module, under a path such as `mine/net.py`, and the libraries named."""

    modules: dict[str, bytes] = field(default_factory=dict)
    libraries: set[str] = field(default_factory=set)

    @classmethod
    def of(cls, settings: Any) -> Self:
        targets, code = targets_in(settings), cls()
        waiting, seen = [target.partition(".")[0] for target in targets], {PACKAGE.name}
        is_here = any(
            Path(name).is_dir() or Path(f"{name}.py").exists() for name in {*waiting} - seen
        )
        if is_here and str(Path.cwd()) not in sys.path:  # The command `harlab` does not look here.
            sys.path.insert(0, str(Path.cwd()))
        while waiting:
            if (name := waiting.pop()) in seen or name in sys.stdlib_module_names:
                continue
            seen.add(name)
            places = _places_of(name)
            if any(map(_is_installed, places)):
                code.libraries.add(name)
            elif places:
                # A module may add a folder to `sys.path` as it loads.
                import_targets([each for each in targets if each.startswith(f"{name}.")])
                found = _sources(name, places)
                code.modules.update(found)
                mentions = b" ".join(_MENTIONS.findall(b"\n".join(found.values())))
                waiting += sorted(set(re.findall(r"\w+", mentions.decode(errors="replace"))))
        return code


def import_targets(targets: Sequence[str]) -> None:
    for target in targets:
        with suppress(Exception):  # Building the target says what is wrong with it.
            importlib.import_module(target.rpartition(".")[0])


class _Snapshot:
    """Finds modules in a folder of copies, each with the `__file__` of its original."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.names = {each.stem for each in folder.glob("*")}

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if (parts := name.split("."))[0] not in self.names:
            return None
        copy = PathFinder.find_spec(name, [str(self.folder.joinpath(*parts[:-1]))])
        original = PathFinder.find_spec(name, path)
        if not (copy and original and copy.has_location == original.has_location):
            return copy
        original.loader = copy.loader
        return original

    def unload(self) -> None:
        for name in [name for name in sys.modules if name.partition(".")[0] in self.names]:
            del sys.modules[name]


@contextmanager
def running_from(folder: Path) -> Iterator[None]:
    """Import the modules that the folder has copies of from there, whatever became of them."""
    snapshot = _Snapshot(folder.resolve())
    snapshot.unload()
    sys.meta_path.insert(0, snapshot)
    try:
        yield
    finally:
        sys.meta_path.remove(snapshot)
        snapshot.unload()


def _places_of(name: str) -> list[Path]:
    """The file of a top-level module, or the folders of a package."""
    for finder in sys.meta_path:
        if isinstance(finder, _Snapshot) and name in finder.names:
            return [each for each in finder.folder.iterdir() if each.stem == name]
    try:
        spec = find_spec(name)
    except ValueError:  # It was made in memory, as `__main__` is.
        return []
    if spec is None or name == SWEEPS.name:
        return []
    file = [spec.origin] if spec.origin and spec.has_location else []
    return [Path(each).resolve() for each in spec.submodule_search_locations or file]


def _is_installed(place: Path) -> bool:
    roots = (Path(sysconfig.get_path(name)).resolve() for name in ("stdlib", "purelib"))
    in_site = bool({"site-packages", "dist-packages"} & set(place.parts))
    return in_site or any(map(place.is_relative_to, roots))


def _sources(name: str, places: Sequence[Path]) -> dict[str, bytes]:
    files = {name + place.suffix: place for place in places if place.is_file()}
    for folder in filter(Path.is_dir, places):
        for file in sorted(filter(Path.is_file, folder.rglob("*.py"))):
            if not (file.is_relative_to(PACKAGE) or _is_installed(file)):
                files[f"{name}/{file.relative_to(folder).as_posix()}"] = file
    return {path: file.read_bytes() for path, file in files.items()}
