"""What a stage depends on and DVC cannot see: libraries, the user's code, and named files."""

import hashlib
import os
import re
from collections.abc import Iterable, Iterator
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from harlab.folders import content_digest
from harlab.paths import PACKAGE, PIPELINE_FILE, template_folder
from harlab.pipeline.files import read_yaml
from harlab.pipeline.own_code import OwnCode
from harlab.pipeline.targets import entries
from harlab.storage import short_digest, text_digest

# A stage names the groups that can change its output, as `libraries.data`.
LIBRARIES = {
    "data": ("numpy", "pandas", "pyarrow", "scipy"),
    "readers": ("charset-normalizer", "fastavro", "python-calamine"),
    "models": ("scikit-learn", "torch", "pytorch-lightning", "safetensors"),
    "onnx": ("onnx", "onnxruntime", "skl2onnx"),
    "reports": ("jinja2", "matplotlib", "tabulate"),
    "tracking": ("mlflow", "pillow"),
    "peers": ("acti-motus", "scikit-digital-health"),
}
_SOURCES = "src/harlab"
# The import names of those that configs usually lead to. Looking one up takes half a second.
_KNOWN = {"numpy", "pandas", "scipy", "sklearn", "torch", "pytorch_lightning"}


def versions(*groups: str) -> dict[str, str]:
    return {name: _version(name) for group in groups for name in LIBRARIES[group]}


def public_versions(group: str) -> dict[str, str]:
    """Without a build's own mark, such as `+cpu`, so that machines can share outputs."""
    return {name: each.partition("+")[0] for name, each in versions(group).items()}


def other_libraries(code: OwnCode) -> dict[str, str]:
    """The versions of the libraries that only the user's configs and code name."""
    names = sorted(code.libraries - _KNOWN)
    return {each: _version(each) for name in names for each in _distributions().get(name, [])}


def digests(code: OwnCode) -> dict[str, str]:
    return {name: hashlib.sha256(each).hexdigest()[:16] for name, each in code.modules.items()}


def outside_of(settings: dict[str, Any]) -> dict[str, Any]:
    """Digests of the user's modules and of the files that settings name, and other libraries."""
    code = OwnCode.of(settings)
    found = {
        "modules": digests(code),
        "files": {
            path.as_posix(): content_digest(path) for path in sorted(_named_paths(settings, code))
        },
        "libraries": other_libraries(code),
    }
    return {name: each for name, each in found.items() if each}


def of_stage(stage: str, settings: Any) -> dict[str, Any]:
    """All that decides a stage's output, but for its settings and its data."""
    sections = _named(stage, "params", PIPELINE_FILE)
    groups = [key.removeprefix("libraries.") for key in sections if key.startswith("libraries.")]
    return {
        "harlab": source_digest(stage),
        "versions": {group: public_versions(group) for group in groups},
        **outside_of(settings),
    }


@cache
def source_digest(stage: str, pipeline: Path = PIPELINE_FILE) -> str:
    """A digest of the sources that harlab's own dvc.yaml names, as they were when first asked."""
    named = (dep for dep in _named(stage, "deps", pipeline) if dep.startswith(_SOURCES))
    places = [PACKAGE / Path(dep).relative_to(_SOURCES) for dep in named]
    files = [
        each for place in places for each in [place, *sorted(place.rglob("*"), key=Path.as_posix)]
    ]
    return text_digest(*(each for each in files if each.is_file() and each.suffix != ".pyc"))[:16]


def layout_digest(settings: Any) -> str:
    """The order of keys and the types of values. DVC ignores both, but they can change a result."""
    return short_digest([(key, type(value).__name__) for key, value in entries(settings)])


def _named(stage: str, field: str, pipeline: Path) -> Iterable[str]:
    about = _stages(pipeline)[stage]
    listed = about.get("do", about).get(field, [])
    return [value for _, value in entries(listed) if isinstance(value, str)]


@cache
def _stages(pipeline: Path) -> dict[str, Any]:
    return read_yaml(template_folder() / pipeline)["stages"]


def _named_paths(settings: dict[str, Any], code: OwnCode) -> Iterator[Path]:
    """The arguments of targets that are paths, here or from a data set's folder."""
    own = {Path(name).parts[0].removesuffix(".py") for name in code.modules}
    for _, target in entries(settings):
        if not (isinstance(target, dict) and "_target_" in target):
            continue
        is_own = str(target["_target_"]).partition(".")[0] in own
        for word in (value for _, value in entries(target) if _may_be_path(value)):
            for base in {"", settings.get("folder", "")}:
                path = Path(base) / os.path.expanduser(word)  # noqa: PTH111  It never raises.
                # Among harlab's or a library's settings, a bare word such as `data` is no folder.
                if path.is_file() or (path.is_dir() and (is_own or "/" in word)):
                    yield path


def _may_be_path(value: Any) -> bool:
    """A lone `/` or `.` is a separator, and a long text is a name that the system refuses."""
    return isinstance(value, str) and len(value.encode()) < 256 and bool(re.search(r"\w", value))


@cache
def _version(distribution: str) -> str:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return "missing"


_distributions = cache(metadata.packages_distributions)
