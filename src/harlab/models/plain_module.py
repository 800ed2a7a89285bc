"""Any `torch.nn.Module` as a `Network`."""

import copy
from collections.abc import Callable
from functools import partial
from typing import Any, Self

import torch
from torch import Tensor, nn

from harlab.errors import HarlabError, first_line
from harlab.models.constructors import construct, is_network_class
from harlab.models.network import Network, Standardise
from harlab.windows.window_set import Problem

_LAYOUTS = {False: "[batch, sample, channel]", True: "[batch, channel, sample]"}
_ORDERED_LAYERS = (nn.Conv1d, nn.Conv2d, nn.RNNBase, nn.MultiheadAttention)
_TRIAL_BATCH = 2
_LEAST_PROBABILITY = 1e-12


def as_network(
    source: nn.Module | Callable[..., Any],
    problem: Problem,
    channels_first: bool | None = None,
    standardise: bool = False,
) -> Network:
    """A network from a module, its class or a function. The options are for a plain module.

    It shares no weights with `source`, or a fold would start from what an earlier one learned.
    """
    if isinstance(source, partial) and is_network_class(source):
        return copy.deepcopy(source)(problem)
    module = source if isinstance(source, nn.Module) else construct(source, problem)
    if not isinstance(module, nn.Module):
        raise TypeError(f"it must be a torch.nn.Module, not {type(module).__name__}")
    if isinstance(module, Network):
        # One that was loaded to predict is in evaluation mode.
        return _copy_of(module) if module.training else _copy_of(module).train()
    return PlainModule(problem, module, channels_first, standardise).train()


class PlainModule(Network):
    """Holds a copy of a module. With no `channels_first`, a trial shows which layout it takes."""

    def __init__(
        self, problem: Problem, module: nn.Module, channels_first: bool | None, standardise: bool
    ) -> None:
        super().__init__()
        self.classes, self.module = len(problem.classes), _copy_of(module).cpu().float().eval()
        self.standardise = Standardise(1, len(problem.channels)) if standardise else nn.Identity()
        shape = _TRIAL_BATCH, problem.samples, len(problem.channels)
        windows = torch.randn(shape, generator=torch.Generator().manual_seed(0))
        layouts = list(_LAYOUTS) if channels_first is None else [channels_first]
        self.channels_first = _layout_of(self.module, layouts, windows, self.classes)
        outputs = _trial(self.module, windows, self.channels_first)  # Lazy layers get sizes here.
        self.gives_probabilities = torch.allclose(outputs.log().logsumexp(1).exp(), torch.ones(1))
        if not any(each.requires_grad for each in self.module.parameters()):
            raise HarlabError(f"{type(module).__name__} has no weights to train; unfreeze some")

    def forward(self, windows: Tensor) -> Tensor:
        inputs = _laid_out(self.standardise(windows), self.channels_first)
        # A module that squeezes its output loses the axis of a batch of one.
        outputs = self.module(inputs).reshape(-1, self.classes)
        return (outputs + _LEAST_PROBABILITY).log() if self.gives_probabilities else outputs

    def train(self, mode: bool = True) -> Self:
        """Batch norm in a frozen part keeps its running statistics too."""
        super().train(mode)
        for part in self.module.modules():
            if {each.requires_grad for each in part.parameters()} == {False}:
                for layer in part.modules():
                    if hasattr(layer, "running_mean"):
                        layer.eval()
        return self


def _layout_of(module: nn.Module, layouts: list[bool], windows: Tensor, classes: int) -> bool:
    """Whether the module takes its channels first."""
    name, outputs, faults = type(module).__name__, {}, []
    for layout in layouts:
        try:
            outputs[layout] = _trial(_copy_of(module), windows, layout)
        except Exception as error:  # The user's code may refuse a shape in any way.
            shape = list(_laid_out(windows, layout).shape)
            faults.append(f"as {_LAYOUTS[layout]}, {shape}: {first_line(error)}")
    if not outputs:
        raise HarlabError(f"{name} cannot take these windows {'; nor '.join(faults)}")
    wanted = [len(windows), classes]
    shapes = {layout: _shape_of(each) for layout, each in outputs.items()}
    fitting = [layout for layout, shape in shapes.items() if shape == wanted]
    if not fitting:
        raise HarlabError(
            f"{name} must return one tensor of logits, [batch, class], which is {wanted} here, "
            f"not {shapes.popitem()[1]}; end it with a layer of {classes} outputs"
        )
    is_ordered = any(isinstance(layer, _ORDERED_LAYERS) for layer in module.modules())
    if len(fitting) > 1 and is_ordered and not outputs[False].allclose(outputs[True], atol=1e-6):
        raise HarlabError(
            f"{name} runs on both {' and '.join(_LAYOUTS.values())}; say which it means with "
            "+model.channels_first=false or +model.channels_first=true"
        )
    return fitting[0]


def _shape_of(output: Any) -> list[int] | str:
    return list(output.shape) if isinstance(output, Tensor) else f"a {type(output).__name__}"


@torch.no_grad()
def _trial(module: nn.Module, windows: Tensor, channels_first: bool) -> Any:
    return module(_laid_out(windows.clone(), channels_first))


def _laid_out(windows: Tensor, channels_first: bool) -> Tensor:
    return (windows.transpose(1, 2) if channels_first else windows).contiguous()


def _copy_of(module: nn.Module) -> Any:
    # `deepcopy` refuses computed tensors, such as those that `weight_norm` keeps.
    computed = {
        id(each): each.detach().clone()
        for layer in module.modules()
        for each in vars(layer).values()
        if isinstance(each, Tensor) and not each.is_leaf
    }
    return copy.deepcopy(module, computed)
