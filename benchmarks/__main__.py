import subprocess
import sys

# Each in a process of its own, so that none inherits another's threads or memory.
for name in (
    "features",
    "folder",
    "background",
    "epoch",
    "arena_fold",
    "seeds",
    "scaling",
    "predict",
    "devices",
    "cohort",
    "day_table",
    "fine_tuning",
    "coverage",
):
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)
