"""Run an exported model. Nothing here imports torch, Lightning, MLflow, DVC or Hydra."""

from harlab.inference.energy import Person
from harlab.inference.model import Model
from harlab.inference.streaming import StreamingClassifier, classify
from harlab.inference.timeline import Timeline
from harlab.inference.totals import Totals

__all__ = ["Model", "Person", "StreamingClassifier", "Timeline", "Totals", "classify"]
