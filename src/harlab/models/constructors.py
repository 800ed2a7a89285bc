"""Call a network's constructor with what it asks to know of the problem."""

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any

from harlab.models.network import Network
from harlab.windows.window_set import Problem

# The names that torchvision, timm, tsai, braindecode, WHAR Arena and others give each size.
_NAMES = {
    "channels": "in_channels input_channels n_channels in_chans n_chans c_in num_sensors",
    "samples": "window_length window_size seq_len sequence_length ts_len n_times n_timesteps",
    "classes": "num_classes n_classes nb_classes num_class c_out n_outputs",
}
# With a default, one of these may well be a hidden width, so it keeps that default.
_NAMES_IF_REQUIRED = {
    "channels": "channels num_channels",
    "samples": "samples n_samples num_samples length",
    "classes": "classes",
}


def is_network_class(constructor: Any) -> bool:
    called = constructor.func if isinstance(constructor, partial) else constructor
    return isinstance(called, type) and issubclass(called, Network)


def construct(constructor: Callable[..., Any], problem: Problem) -> Any:
    """Arguments that are already bound, as in a model's file, stay as they are."""
    if is_network_class(constructor):
        return constructor(problem)
    bound = constructor if isinstance(constructor, partial) else partial(constructor)
    sizes = {
        "channels": len(problem.channels),
        "samples": problem.samples,
        "classes": len(problem.classes),
    }
    arguments: dict[str, Any] = {}
    unknown = []
    for name, parameter in inspect.signature(bound).parameters.items():
        if name in bound.keywords or parameter.kind in (
            parameter.VAR_POSITIONAL,
            parameter.VAR_KEYWORD,
        ):
            continue
        is_required = parameter.default is parameter.empty
        if name == "problem":
            arguments[name] = problem
        elif size := _size_called(name, is_required):
            arguments[name] = sizes[size]
        elif is_required:
            unknown.append(name)
    if len(unknown) == 1 and not arguments and not isinstance(bound.func, type):
        return bound(problem)  # A function of the problem may call it anything.
    if unknown:
        raise TypeError(
            f"it needs {', '.join(unknown)}; give a value, or use the names in_channels, "
            "window_length and num_classes, which harlab fills in"
        )
    return bound(**arguments)


def _size_called(name: str, is_required: bool) -> str | None:
    for size, names in _NAMES.items():
        if name in names.split() or (is_required and name in _NAMES_IF_REQUIRED[size].split()):
            return size
    return None
