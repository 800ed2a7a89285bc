"""From samples to epochs, with an exported model and none of the training stack.

`measurement` makes one pass over the samples: classes (`streaming`), `steps`, `wear` and `epochs`.
`prediction` decides non-wear and sleep (`rest`), and sums everything by epoch into `totals`.
Files, cohorts and the live `tracker` all take that path.
"""

from harlab.inference.energy import Person
from harlab.inference.model import Model
from harlab.inference.steps import StepCounter
from harlab.inference.streaming import StreamingClassifier, classify
from harlab.inference.timeline import Timeline
from harlab.inference.totals import Totals
from harlab.inference.tracker import Tracker

__all__ = [
    "Model",
    "Person",
    "StepCounter",
    "StreamingClassifier",
    "Timeline",
    "Totals",
    "Tracker",
    "classify",
]
