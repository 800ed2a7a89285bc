"""The files in HARLAB_RECORDINGS read as the last release read them, but for its known faults."""

import os
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from workspaces import RELEASES

# Those that the release got wrong: samples, seconds, unit, whether it is dated, and a note.
MENDED = {
    "packets_on_arrival.csv": (600, 23, "g", True, "packets of 20"),
    "clock_set_back_2s.csv": (750, 30, "g", True, "set back by 2 s"),
    "heel_strike_20hz.csv": (300, 15, "m/s2", False, ""),
    "strong_swing_in_g.csv": (375, 15, "g", False, ""),
    "counts_8192_walking.csv": (375, 30, "8192 counts per g", False, ""),
    "on_a_foot.csv": (1000, 20, "m/s2", False, ""),
    "mostly_5hz.csv": (1500, 120, "g", True, "100 s are at about 5 Hz"),
    "activpal_compressed.csv": (480, 24, "63 counts per g", True, ""),
}
READ_ALL = """
import dataclasses, pickle, sys
from harlab.errors import HarlabError
from harlab.recordings import read_recordings

def read(path):
    try:
        return [dataclasses.asdict(each) for each in read_recordings(path)]
    except HarlabError:
        return []

sys.stdout.buffer.write(pickle.dumps({path: read(path) for path in sys.argv[1:]}))
"""


@pytest.mark.real_data
def test_results_stay_and_faults_are_mended(code_of):
    if not (folder := os.environ.get("HARLAB_RECORDINGS")):
        pytest.skip("HARLAB_RECORDINGS is not set")
    paths = [str(p) for each in ("*.csv", "faults/*", "devices/*") for p in Path(folder).glob(each)]
    command = [sys.executable, "-c", READ_ALL, *paths]
    released, today = (
        pickle.loads(subprocess.check_output(command, env=os.environ | env))
        for env in (code_of(RELEASES[1]), {})
    )
    assert sum(map(len, released.values())) > 50
    for path in paths:
        if mended := MENDED.get(Path(path).name):
            (own,) = today[path]
            facts = len(own["time"]), round(own["time"][-1]), own["found"]["units"]
            assert (*facts, bool(own["start"])) == mended[:4], path
            assert mended[4] in " ".join(own["found"]["notes"]), path
            continue
        for before, after in zip(released[path], today[path], strict=True):
            np.testing.assert_allclose(after.pop("time"), before.pop("time"), atol=2e-3)
            np.testing.assert_allclose(after.pop("values"), before.pop("values"), atol=1e-6)
            # These two serve labelled folders alone.
            del before["labels"], after["labels"], after["origin"]
            assert after.pop("skin") is None or path.endswith(".avro")
            assert after == before
