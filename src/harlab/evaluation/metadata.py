"""A model's metadata as JSON, for runtimes that cannot read it from the ONNX file."""

from dataclasses import asdict
from pathlib import Path

from harlab.runtime import Graph
from harlab.storage import sha256_of, write_json

METADATA_FILE = "metadata.json"


def write_metadata(model: Path, path: Path) -> None:
    """Its `format_version` is the model's, and `sha256` lets an app check that the two belong."""
    info = Graph(model).info
    write_json(path, {"sha256": sha256_of(model), **info.tensor_names, **asdict(info)})
