"""The readers of the sets of daily life, on simulated copies and on the real ones."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from harlab.datasets import acti_motus, affectiveroad, paal, qrowd
from harlab.datasets.download import members_digest
from harlab.datasets.simulated import simulate, write_archive
from harlab.datasets.trial import Tally
from harlab.errors import HarlabError
from harlab.pipeline import targets
from harlab.pipeline.compose import compose

START = pd.Timestamp("2020-01-01")


def sens_archive(folder, truths, signal=None):
    time = START + pd.to_timedelta(np.arange(250) / 12.5, "s")
    signal = signal or pd.DataFrame(1.0, time, acti_motus.AXES).to_parquet()
    members = {f"validations/set/data/thigh/{name}.parquet": signal for name in [*truths, "P09"]}
    for name, labels in truths.items():
        dates = START + pd.to_timedelta(list(labels), "s")
        table = pd.DataFrame({"ground_truth": labels.values(), "condition": "free-living"}, dates)
        members[f"validations/set/data/ground_truth/{name}.parquet"] = table.to_parquet()
    write_archive(folder / "a.zip", members)
    return folder / "a.zip"


def test_the_quirks_of_sens(tmp_path):
    labels = {2: "start", 3: "walking_slow", 4: "walking_slow", 5: "walking_stairs"}
    labels |= {7: "walking_stairs", 8: "running_fast", 9: "standing_dynamic", np.nan: "end"}
    archive, tally = sens_archive(tmp_path, {"P01": labels, "P01_2": {12: "cycling_x"}}), Tally()
    first, again = acti_motus.read_sessions(archive, tally, "set", without=["P01/running_fast"])
    assert [(each.label, each.start, each.end, each.pace) for each in first.bouts] == [
        ("walking", 1, 3, "slow"),
        ("stairs", 3, 4, ""),
        ("stairs", 5, 6, ""),
        ("shuffling", 7, 8, ""),
    ]
    assert (again.subject, again.setting, again.bouts[0].label) == ("P01", "free_living", "cycling")
    assert (tally.read, tally.dropped) == (750, {"outside the labelled hours": 750 - 100 - 13})
    walk, *_ = first.trials(tally, margin=1)
    assert (walk.time[0], round(walk.time[-1]), tally.dropped["no activity"]) == (0, 4, 39)


@pytest.mark.parametrize(
    ("signal", "cause"),
    [(b"PAR1", "is not as it was published"), (pd.DataFrame({"x": [1]}).to_parquet(), "lacks")],
)
def test_a_damaged_table_is_named(tmp_path, signal, cause):
    archive = sens_archive(tmp_path, {"P01": {0: "walking"}}, signal)
    with pytest.raises(HarlabError, match=f"P01.parquet {cause}"):
        list(acti_motus.read(archive, Tally(), folder="set"))


@pytest.mark.parametrize(
    ("reader", "label", "motion", "body", "rate", "skipped"),
    [
        (affectiveroad, "driving", "driving", 3801, 32, 32),
        (paal, "chore_dusting", "folding_clothes", 4801, 32, 0),
        (qrowd, "cycling", "cycling", 5801, 15, 0),
    ],
)
def test_each_reader_gives_back_the_simulated_motion(
    small_mirror, reader, label, motion, body, rate, skipped
):
    archive = small_mirror / f"{reader.__name__.rpartition('.')[2]}.zip"
    trial = next(each for each in reader.read(archive, Tally()) if each.label == label)
    written = simulate(motion, body, rate, 9 + 2 * skipped / rate)[skipped:, :3][: 9 * rate]
    np.testing.assert_allclose(trial.values, written, atol=0.008)
    np.testing.assert_allclose(np.diff(trial.time), 1 / rate)


@pytest.mark.real_data
@pytest.mark.parametrize(
    ("name", "people", "rows", "dropped"),
    [
        ("harth", 16, 5_967_726, 15_708),
        ("har70", 18, 4_519_194, 500),
        ("sens", 35, 7_526_522, 4_766_404),
        ("affectiveroad", 9, 5_719_008, 3_396_512),
        ("paal", 52, 1_432_173, 0),
        ("qrowd", 3, 262_187, 0),
        ("ichi14", 43, 71_649_764, 13_554_190),
    ],
)
def test_the_real_copies_are_whole_and_pinned(
    in_workspace, real_mirror, name, people, rows, dropped
):
    dataset = compose([f"dataset=[{name}]"]).dataset[name]
    archive, tally = Path(real_mirror, dataset.source.file), Tally()
    if not archive.exists():
        pytest.skip(f"HARLAB_MIRROR lacks {archive.name}")
    trials = list(targets.factory("reader", dataset.reader)(archive, tally))
    found = len({each.subject for each in trials}), tally.read, tally.dropped.total()
    assert found == (people, rows, dropped)
    gravity = [np.median(np.linalg.norm(each.values[:, :3], axis=1)) for each in trials]
    assert np.median(gravity) == pytest.approx(1, abs=0.08)
    assert members_digest(archive, dataset.source.members) == dataset.source.members_sha256
