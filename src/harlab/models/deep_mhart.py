"""Another name for `MHart` with `kernels`, which some workspaces' configs use."""

from harlab.models.mhart import MHart

DeepMHart = MHart
