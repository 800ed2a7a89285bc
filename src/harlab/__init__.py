"""Reproducible activity recognition from phone and wearable motion sensors."""

import importlib
import os
from typing import TYPE_CHECKING, Any

from harlab.errors import HarlabError as HarlabError
from harlab.errors import require_full_install

if TYPE_CHECKING:
    from harlab.api.evaluation import evaluate as evaluate
    from harlab.api.windows import Windows as Windows
    from harlab.api.windows import load_windows as load_windows
    from harlab.evaluation.comparison import compare as compare

__version__ = "2.0.0"

# Each library reads its switch on import, so they are set before any other module loads.
os.environ.setdefault("DVC_NO_ANALYTICS", "1")
os.environ.setdefault("MLFLOW_DISABLE_TELEMETRY", "true")
os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
os.environ.setdefault("RAY_USAGE_STATS_ENABLED", "0")

# These take seconds to import, and the prediction-only install cannot.
_ON_DEMAND = {
    "Windows": "harlab.api.windows",
    "load_windows": "harlab.api.windows",
    "evaluate": "harlab.api.evaluation",
    "compare": "harlab.evaluation.comparison",
}


def __getattr__(name: str) -> Any:
    if name not in _ON_DEMAND:
        raise AttributeError(f"module 'harlab' has no attribute {name!r}")
    require_full_install(f"harlab.{name}")
    return getattr(importlib.import_module(_ON_DEMAND[name]), name)
