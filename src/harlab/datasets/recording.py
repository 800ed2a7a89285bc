"""Other public names for those of `harlab.datasets.trial`."""

from harlab.datasets.trial import Tally
from harlab.datasets.trial import Trial as Recording

__all__ = ["Recording", "Tally"]
