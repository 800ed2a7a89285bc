"""PDIoT 2023 (University of Edinburgh): a Respeck on the ribs and a Thingy in a pocket, 25 Hz."""

import io
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from pyarrow import csv

from harlab.conventions import CHANNELS
from harlab.datasets.archives import members
from harlab.datasets.duplicates import without_copies
from harlab.datasets.trial import Tally, Trial

RATE = 25
ACTIVITIES = {
    "sitting": "sitting",
    "standing": "standing",
    "lyingBack": "lying_back",
    "lyingStomach": "lying_stomach",
    "lyingLeft": "lying_left",
    "lyingRight": "lying_right",
    "normalWalking": "walking",
    "shuffleWalking": "shuffling",
    "ascending": "upstairs",
    "descending": "downstairs",
    "running": "running",
    "miscMovement": "miscellaneous",
}
PLACEMENTS = {"respeck": "ribs", "thingy": "front_pocket"}
COLUMNS = [f"{sensor}_{axis}" for sensor in ("accel", "gyro") for axis in "xyz"]


def read(source: Path, tally: Tally, device: str) -> Iterator[Trial]:
    """The recordings of `respeck` or `thingy`, labelled `activity/breathing`."""
    trials = list(_read_files(source, device))
    tally.read += sum(len(trial.time) for trial in trials)
    yield from without_copies(trials, tally)


def read_fused(source: Path, tally: Tally) -> Iterator[Trial]:
    """A person's Respeck and Thingy files of one activity, paired sample by sample.

    The two were not recorded at the same time; this pairing is the published designs'.
    """
    channels = tuple(f"{device}_{name}" for device in ("respeck", "thingy") for name in CHANNELS)
    thingy = {(each.subject, each.label): each for each in read(source, tally, "thingy")}
    unpaired = sum(len(each.time) for each in thingy.values())
    for ribs in read(source, tally, "respeck"):
        unpaired += len(ribs.time)
        if pocket := thingy.get((ribs.subject, ribs.label)):
            length = min(len(ribs.time), len(pocket.time))
            unpaired -= 2 * length
            values = np.hstack([ribs.values[:length], pocket.values[:length]])
            both = f"{ribs.placement}_and_{pocket.placement}"
            yield Trial(ribs.subject, ribs.label, ribs.time[:length], values, channels, both)
    tally.dropped["no partner on the other device"] += unpaired


def _read_files(source: Path, device: str) -> Iterator[Trial]:
    for name, content in members(source, rf"s(\d+)_{device}_([A-Za-z]+)_([A-Za-z]+)\.csv"):
        table = csv.read_csv(io.BytesIO(content), csv.ReadOptions(use_threads=False))
        values = np.column_stack([table[column] for column in COLUMNS]).astype(float)
        values[:, 3:] = np.deg2rad(values[:, 3:])
        label = f"{ACTIVITIES[name[2]]}/{name[3].replace('breathingNormal', 'normal')}"
        # The files' timestamps are artificial, so the nominal rate is all there is to go by.
        time = np.arange(len(values)) / RATE
        yield Trial(name[1], label, time, values, placement=PLACEMENTS[device])
