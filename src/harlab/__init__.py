"""Reproducible activity recognition from phone and wearable motion sensors."""

import os

from harlab import compat

__version__ = "1.1.0.dev0"

# Each library reads its switch on import, so they are set before any other module loads.
os.environ.setdefault("DVC_NO_ANALYTICS", "1")
os.environ.setdefault("MLFLOW_DISABLE_TELEMETRY", "true")
os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
os.environ.setdefault("RAY_USAGE_STATS_ENABLED", "0")

compat.install()
