"""A network's weights as safetensors: numbers and a JSON note, and no code."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Self

import safetensors.torch
from torch import Tensor, nn

from harlab.conventions import WEIGHTS_NOTE
from harlab.errors import HarlabError, first_line
from harlab.storage import FORMAT_VERSION
from harlab.windows.window_set import Problem

# The attribute in which each module of a loaded network keeps the records of whom it has seen.
SEEN_ATTRIBUTE = "harlab_seen"


@dataclass(frozen=True)
class Weights:
    """`settings` are those of the model's file, with the recipe that it was trained under."""

    tensors: dict[str, Tensor]
    problem: Problem
    settings: dict[str, Any]
    # As in the ONNX file; empty in a bare fit.
    provenance: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, network: nn.Module, problem: Problem, settings: dict[str, Any]) -> Self:
        # Copies, because safetensors refuses tensors that share memory.
        tensors = {name: each.contiguous().clone() for name, each in network.state_dict().items()}
        return cls(tensors, problem, settings)

    def save(self, path: Path) -> None:
        note = {
            "format_version": FORMAT_VERSION,
            "problem": asdict(self.problem),
            "settings": self.settings,
            "provenance": self.provenance,
        }
        path.write_bytes(safetensors.torch.save(self.tensors, {WEIGHTS_NOTE: json.dumps(note)}))

    @classmethod
    def load(cls, path: Path) -> Self:
        try:
            with safetensors.safe_open(path, "pt") as file:
                note = json.loads(file.metadata()[WEIGHTS_NOTE])
            if (version := note["format_version"]) > FORMAT_VERSION:
                raise HarlabError(f"{path} has format {version}; upgrade harlab to read it")
            tensors = safetensors.torch.load_file(path)
            problem, provenance = Problem(**note["problem"]), dict(note.get("provenance", {}))
            return cls(tensors, problem, dict(note["settings"]), provenance)
        except (OSError, safetensors.SafetensorError) as error:
            raise HarlabError(f"{path}: not a file of weights ({first_line(error)})") from None
        except (KeyError, TypeError, ValueError):
            raise HarlabError(f"{path}: these weights were not written by harlab") from None
