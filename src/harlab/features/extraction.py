"""Run a PyTorch module over many windows."""

import numpy as np
import torch
from torch import nn

# Few enough windows that the intermediate results stay in the processor's cache.
_CHUNK = 128


@torch.inference_mode()
def apply_in_chunks(module: nn.Module, windows: np.ndarray) -> np.ndarray:
    """The module's output, or its first if it has several."""
    module.eval()
    outputs = (module(chunk) for chunk in torch.from_numpy(windows).split(_CHUNK))
    return torch.cat([each[0] if isinstance(each, tuple) else each for each in outputs]).numpy()
