"""Which code and libraries a job uses, found by reading imports. Nothing is imported to find it."""

import ast
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from harlab.compat import MOVED
from harlab.paths import PACKAGE
from harlab.pipeline.meaning import module_digest, parse, template_digest

# The distribution of each library whose version can change an output, by its import name.
LIBRARIES = {
    **{name: name for name in ("fastavro", "jinja2", "matplotlib", "mlflow", "numpy", "onnx")},
    **{name: name for name in ("onnxruntime", "optuna", "pandas", "pyarrow", "safetensors")},
    **{name: name for name in ("scipy", "skl2onnx", "torch")},
    "actimotus": "acti-motus",
    "dateutil": "python-dateutil",
    "lightning_fabric": "pytorch-lightning",
    "python_calamine": "python-calamine",
    "pytorch_lightning": "pytorch-lightning",
    "skdh": "scikit-digital-health",
    "sklearn": "scikit-learn",
}
# Libraries that only fetch, lock, schedule or read settings.
INERT_LIBRARIES = {
    *("filelock", "hydra", "joblib", "omegaconf", "psutil", "pydantic", "ray", "requests"),
    *("sqlalchemy", "threadpoolctl", "tqdm", "yaml"),
}
# Modules that only set switches, word an error or forward a name.
INERT_MODULES = {"harlab", "harlab.compat", "harlab.errors"}
_TEMPLATE = ".jinja"


@dataclass(frozen=True)
class Code:
    """The digest of each of harlab's and the workspace's files, and each library's version."""

    files: dict[str, str]
    libraries: dict[str, str]

    @staticmethod
    def of(name: str, settings: Any = None) -> "Code":
        """What a module, or a `module:function`, and each `_target_` of `settings` can run.

        Of a function's own module, only the part that it reaches counts. Other modules count whole.
        """
        return follow_imports(name, tuple(targets_in(settings)), Path.cwd())

    def without(self, *names: str) -> "Code":
        """The same, less some files and libraries."""
        return Code(
            {name: digest for name, digest in self.files.items() if name not in names},
            {name: version for name, version in self.libraries.items() if name not in names},
        )

    def fingerprint(self) -> dict[str, dict[str, str]]:
        """Versions lose a build's own mark, such as `+cpu`, so that machines can share outputs."""
        public = {name: version.partition("+")[0] for name, version in self.libraries.items()}
        return {"code": self.files, "libraries": public}


@cache
def follow_imports(root: str, targets: tuple[str, ...], workspace: Path) -> Code:
    waiting, seen, files, libraries = [root, *targets], {"", *INERT_MODULES}, {}, set()
    while waiting:
        if (entry := waiting.pop()) in seen:
            continue
        seen.add(entry)
        name, _, function = MOVED.get(entry, entry).partition(":")
        waiting.append(name.rpartition(".")[0])  # Importing a module runs its packages.
        if path := _file_of(name, workspace):
            label = path.relative_to(PACKAGE.parent if PACKAGE in path.parents else workspace)
            source = source_of(path)
            files[f"{label.as_posix()}:{function}".rstrip(":")] = module_digest(source, function)
            package = name if path.stem == "__init__" else name.rpartition(".")[0]
            for mention in _mentions_in(source, function, package):
                if not mention.endswith(_TEMPLATE):
                    waiting.append(mention)
                elif (template := path.parent / mention).is_file():
                    digest = template_digest(template.read_text("utf-8"))
                    files[(label.parent / mention).as_posix()] = digest
        elif "." not in name and name not in {*sys.stdlib_module_names, *INERT_LIBRARIES}:
            libraries.add(LIBRARIES.get(name, name))
    return Code(dict(sorted(files.items())), {each: version(each) for each in sorted(libraries)})


def forget_sources() -> None:
    """A notebook can reload a module, so what was read of it may no longer be what runs."""
    follow_imports.cache_clear()
    source_of.cache_clear()


def own_modules(targets: Sequence[str]) -> dict[str, bytes]:
    """The source of each of the workspace's files that the targets can run, by its path there."""
    files = follow_imports("", tuple(targets), Path.cwd()).files
    own = (name for name in files if not name.startswith(f"{PACKAGE.name}/"))
    return {name: source_of(Path.cwd() / name) for name in own}


@cache
def source_of(file: Path) -> bytes:
    """A process imports a module once, so it must not take a later edit for the code it runs."""
    return file.read_bytes()


@cache
def version(distribution: str) -> str:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:  # Missing, or installed under another name.
        return "unknown"


def targets_in(settings: Any) -> Iterator[str]:
    if isinstance(settings, dict):
        for key, value in settings.items():
            yield from [str(value)] if key == "_target_" else targets_in(value)
    elif isinstance(settings, list):
        for value in settings:
            yield from targets_in(value)


def _file_of(module: str, workspace: Path) -> Path | None:
    top, *rest = module.split(".")
    stem = (PACKAGE if top == PACKAGE.name else workspace / top).joinpath(*rest)
    for path in (stem / "__init__.py", Path(f"{stem}.py")):
        # By its exact name: on some file systems the class `Task` would pass for `task.py`.
        if path.is_file() and path in path.parent.iterdir():
            return path
    return None


@cache
def _mentions_in(source: bytes, function: str, package: str) -> list[str]:
    return list(_mentions(parse(source, function), package))


def _mentions(tree: ast.AST, package: str) -> Iterator[str]:
    """The dotted names that a module imports, early or late, and the templates that it names."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            above = package.rsplit(".", node.level - 1)[0] if node.level else None
            source = ".".join(filter(None, [above, node.module]))
            yield from (f"{source}.{each.name}" for each in node.names)
        elif isinstance(node, ast.Constant) and str(node.value).endswith(_TEMPLATE):
            yield str(node.value)
