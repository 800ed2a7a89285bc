"""Run a PyTorch module over many windows."""

import numpy as np
import torch
from torch import nn

# Few enough windows that the intermediate results stay in the processor's cache.
_CHUNK = 128


@torch.inference_mode()
def apply_in_chunks(module: nn.Module, windows: np.ndarray) -> np.ndarray:
    module.eval()
    return torch.cat([module(chunk) for chunk in torch.from_numpy(windows).split(_CHUNK)]).numpy()
