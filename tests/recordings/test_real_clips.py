"""Real motion is never refused: clips of every public data set, written as plain CSV."""

import io
import itertools
import random
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pytest
from scipy.ndimage import uniform_filter1d

from harlab.conventions import STANDARD_GRAVITY
from harlab.datasets.trial import Tally
from harlab.errors import HarlabError
from harlab.pipeline import targets
from harlab.pipeline.compose import compose
from harlab.recordings import read_recordings
from harlab.signals import gapless_runs, resample

DATASETS = """wisdm motionsense uci_har selfback wisdm2019 oxford pdiot_respeck pdiot_thingy
harth har70 sens affectiveroad paal qrowd""".split()  # noqa: SIM905
UNITS = {"g": 1, "m/s2": STANDARD_GRAVITY, "mg": 1000}
RATES, SECONDS = (10, 20, 25, 50), (5, 15, 300)
# What is taken for gravity, and taken out.
WITHOUT_GRAVITY = (
    lambda values, rate: values.mean(axis=0),
    lambda values, rate: uniform_filter1d(values, 2 * rate, axis=0),
)


def longest_bouts(archive, reader):
    """Of each person, activity and placement."""
    bouts = {}
    for trial in targets.factory("reader", reader)(archive, Tally()):
        fresh = (np.diff(trial.time, prepend=-np.inf) != 0) & np.isfinite(trial.values).all(axis=1)
        time, values = trial.time[fresh], trial.values[fresh, :3]
        for rows in gapless_runs(time, 1):
            key, elapsed = (trial.subject, trial.label, trial.placement), time[rows] - time[rows][0]
            if elapsed[-1] >= max(5, bouts.get(key, [[0]])[0][-1]):
                bouts[key] = elapsed, values[rows]
    return bouts


def clip_of(time, values, rate, seconds, is_filtered):
    first = np.searchsorted(time, (time[-1] - seconds) / 2)
    rows = slice(first, np.searchsorted(time, time[first] + seconds) + 1)
    if is_filtered:
        return resample(time[rows], values[rows], rate)
    grid = np.arange(time[first], time[rows][-1], 1 / rate)
    return np.column_stack([np.interp(grid, time[rows], axis) for axis in values[rows].T])


def as_csv(values, rate, unit, is_named):
    names = ["time (s)", *(f"{axis} ({unit})" if is_named else axis for axis in "xyz")]
    columns = [np.arange(len(values)) / rate, *(values * UNITS[unit]).astype(float).round(4).T]
    pyarrow.csv.write_csv(pa.table(columns, names), text := io.BytesIO())
    return text.getvalue()


def fault_of(path, values, is_named):
    """Without a unit it may ask for one, but never guess wrongly."""
    try:
        (recording,) = read_recordings(path)
    except HarlabError as error:
        return str(error) if is_named or "give --" not in str(error) else "asked"
    size, expected = (abs(each[:, :3]).mean() for each in (recording.values, values))
    return None if size == pytest.approx(expected, rel=0.05, abs=1e-4) else recording.found.units


@pytest.mark.real_data
@pytest.mark.parametrize("name", DATASETS)
def test_no_clip_is_refused_or_read_in_another_unit(name, in_workspace, real_mirror, tmp_path):
    dataset = compose([f"dataset=[{name}]"]).dataset[name]
    if not (archive := Path(real_mirror, dataset.source.file)).exists():
        pytest.skip(f"HARLAB_MIRROR lacks {archive.name}")
    ways = list(itertools.product(RATES, SECONDS, UNITS, (0, 1), ("named", "bare", "linear")))
    random.Random(name).shuffle(ways)
    path, faults, bouts = tmp_path / "clip.csv", {}, longest_bouts(archive, dataset.reader)
    # Every bout is written at least once, and every way is used at least once.
    clips = zip(itertools.cycle(bouts), itertools.cycle(ways))
    for key, way in itertools.islice(clips, count := max(len(bouts), len(ways))):
        rate, seconds, unit, variety, kind = way
        values = clip_of(*bouts[key], rate, seconds, is_filtered=variety)
        if kind == "linear":
            values = values - WITHOUT_GRAVITY[variety](values, rate)
        if values.round(4).any():  # Of a sensor that never flickers, gravity is all there is.
            path.write_bytes(as_csv(values, rate, unit, kind != "bare"))
            faults[key, way] = fault_of(path, values, kind != "bare")
    assert len(faults) > 0.9 * count
    assert {clip: fault for clip, fault in faults.items() if fault not in (None, "asked")} == {}
    assert list(faults.values()).count("asked") < count / 50
