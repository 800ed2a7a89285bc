"""From a week's file to a table of days, beside a peer: `python -m benchmarks.day_table`.

Both read a simulated AX3, calibrate it, and find wear, sleep and time by intensity for each day.
"""

import sys
import tempfile
from pathlib import Path


def by_the_peer(file: str, folder: str) -> None:
    import skdh

    pipeline = skdh.Pipeline()
    pipeline.add(skdh.io.ReadCwa())
    pipeline.add(skdh.preprocessing.GetDayWindowIndices(bases=[0, 12], periods=[24, 24]))
    pipeline.add(skdh.preprocessing.CalibrateAccelerometer())
    pipeline.add(skdh.preprocessing.AccelThresholdWearDetection())
    pipeline.add(skdh.sleep.Sleep(), save_file=f"{folder}/sleep.csv")
    pipeline.add(skdh.activity.ActivityLevelClassification(), save_file=f"{folder}/peer.csv")
    pipeline.run(file=file)


def main() -> None:
    from benchmarks.device_weeks import WRITERS
    from benchmarks.devices import WEEK
    from benchmarks.measure import record
    from benchmarks.predict import run_measured

    with tempfile.TemporaryDirectory() as folder:
        (people := Path(folder, "people")).mkdir()
        WRITERS["ax3.cwa"](file := people / "p1.cwa", WEEK)
        _, own, _ = run_measured("harlab", "cohort", str(people), "--out", f"{folder}/own.csv")
        _, peer, _ = run_measured("benchmarks.day_table", str(file), folder)
        tables = (Path(folder, f"{name}.csv").read_text() for name in ("own", "peer"))
        if min(sum("2024-03-" in row for row in each.splitlines()) for each in tables) < 7:
            sys.exit("a table lacks some days")
    rows = [("harlab_seconds", own, ""), ("scikit_digital_health_seconds", peer, "")]
    record("day_table", [*rows, ("peer_over_harlab", peer / own, "2")])


if __name__ == "__main__":
    by_the_peer(*sys.argv[1:]) if sys.argv[1:] else main()
