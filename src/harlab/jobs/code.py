"""Which code a job runs, found by following imports. Nothing is imported to find it."""

import ast
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any, Self

from harlab.jobs.meaning import module_digest, template_digest

PACKAGE = Path(__file__).parents[1]
# The libraries whose arithmetic or drawing ends up in an output, by the name that imports them.
LIBRARIES = {
    "matplotlib": "matplotlib",
    "numpy": "numpy",
    "onnx": "onnx",
    "onnxruntime": "onnxruntime",
    "pandas": "pandas",
    "pyarrow": "pyarrow",
    "pytorch_lightning": "pytorch-lightning",
    "scipy": "scipy",
    "skl2onnx": "skl2onnx",
    "sklearn": "scikit-learn",
    "torch": "torch",
}
_TEMPLATE = ".jinja"


@dataclass(frozen=True)
class Code:
    """The digest of each of harlab's and the workspace's files, and each library's version."""

    files: dict[str, str]
    libraries: dict[str, str]

    @classmethod
    def of(cls, modules: Iterable[str], settings: Any = None) -> Self:
        """These modules, those that `settings` names with `_target_`, and all that they import."""
        waiting, seen, files = [*modules, *targets_in(settings)], set(), {}
        while waiting:
            name = waiting.pop()
            if name in seen:
                continue
            seen.add(name)
            waiting.append(name.rpartition(".")[0])  # Importing a module runs its packages.
            if name and (path := _file_of(name)):
                source = path.read_bytes()
                imports, templates = _mentions(source, _package_of(name, path))
                waiting += imports
                files[_label(path)] = module_digest(source)
                for each in filter(Path.is_file, map(path.parent.joinpath, templates)):
                    files[_label(each)] = template_digest(each.read_text("utf-8"))
        return cls(dict(sorted(files.items())), versions(seen & set(LIBRARIES)))

    def fingerprint(self) -> dict[str, dict[str, str]]:
        """Without a build's own mark, such as `+cpu`, so that machines can share outputs."""
        public = {name: version.partition("+")[0] for name, version in self.libraries.items()}
        return {"code": self.files, "libraries": public}


def versions(libraries: Iterable[str]) -> dict[str, str]:
    return {LIBRARIES[name]: _version(LIBRARIES[name]) for name in sorted(libraries)}


@cache
def _version(distribution: str) -> str:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:  # Installed under another name, as GPU builds are.
        return "unknown"


def targets_in(settings: Any) -> Iterator[str]:
    if isinstance(settings, dict):
        for key, value in settings.items():
            yield from [str(value)] if key == "_target_" else targets_in(value)
    elif isinstance(settings, list):
        for value in settings:
            yield from targets_in(value)


def _file_of(module: str) -> Path | None:
    top, *rest = module.split(".")
    stem = (PACKAGE if top == PACKAGE.name else Path(top)).joinpath(*rest)
    for path in (stem / "__init__.py", Path(f"{stem}.py")):
        # By its exact name: on some file systems the class `Job` would pass for `job.py`.
        if path.is_file() and path in path.parent.iterdir():
            return path
    return None


def _package_of(module: str, path: Path) -> str:
    return module if path.stem == "__init__" else module.rpartition(".")[0]


def _label(path: Path) -> str:
    return (path.relative_to(PACKAGE.parent) if path.is_absolute() else path).as_posix()


@cache
def _mentions(source: bytes, package: str) -> tuple[list[str], list[str]]:
    """The dotted names that a module imports, early or late, and the templates that it names."""
    imports, templates = [], []
    try:
        nodes = ast.walk(ast.parse(source))
    except SyntaxError:  # The job that imports it will say where.
        return [], []
    for node in nodes:
        if isinstance(node, ast.Import):
            imports += [each.name for each in node.names]
        elif isinstance(node, ast.ImportFrom):
            above = package.rsplit(".", node.level - 1)[0] if node.level else None
            origin = ".".join(filter(None, [above, node.module]))
            imports += [f"{origin}.{each.name}" for each in node.names]
        elif isinstance(node, ast.Constant) and str(node.value).endswith(_TEMPLATE):
            templates.append(str(node.value))
    return imports, templates
