"""The public data sets against what their authors document."""

import io
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from preparing import prepare

import harlab
from harlab.conventions import CHANNELS
from harlab.datasets import wisdm
from harlab.datasets.archives import members
from harlab.datasets.download import members_digest
from harlab.datasets.trial import Tally
from harlab.features.extraction import apply_in_chunks
from harlab.features.wisdm import WisdmFeatures
from harlab.pipeline.compose import compose
from harlab.storage import read_json
from harlab.windows.splits import Splits
from harlab.windows.window_set import Problem, WindowSet

pytestmark = [pytest.mark.real_data, pytest.mark.xdist_group("real_data")]


@pytest.fixture
def paths(in_workspace, real_mirror, monkeypatch):
    monkeypatch.setenv("HARLAB_MIRROR", real_mirror)
    return prepare(compose(["augment=none"]))


def test_rows_windows_and_people_are_all_there(paths, checkout):
    tallies = {name: read_json(path / "tally.json") for name, path in paths.resampled.items()}
    assert [each["rows_read"] for each in tallies.values()] == [1_098_209, 1_412_865, 1_122_772]
    assert tallies["wisdm"]["rows_dropped"]["exact duplicate"] == 54_018
    assert tallies["wisdm"]["rows_dropped"]["timestamp 0"] == 12_845
    windows = WindowSet.load(paths.windows)
    counts = windows.index.groupby("dataset")["person"].agg(["size", "nunique"])
    assert counts.to_numpy().tolist() == [[18_307, 24], [8_703, 30], [36_075, 36]]
    for _, still in windows.index[windows.index["target"] == 0].groupby("dataset"):
        gravity = np.linalg.norm(windows.values[still.index, :, :3].mean(1), axis=1)
        assert np.median(gravity) == pytest.approx(1, abs=0.04)
    people = Splits.load(paths.splits, windows.index).people(windows.index)
    assert people.to_csv(index=False) == (checkout / "reports" / "splits.csv").read_text()


def test_the_43_features_agree_with_the_labs_own_table(paths):
    archive = paths.raw["wisdm"] / "WISDM_ar_latest.tar.gz"
    _, arff = next(members(archive, r"WISDM_ar_v1\.1_transformed\.arff"))
    lab = pd.read_csv(io.BytesIO(arff.split(b"@data")[1]), header=None, na_values="?").iloc[0]
    window = np.zeros((1, 200, 6), np.float32)
    window[0, :, :3] = wisdm.read_records(archive, Tally())[["x", "y", "z"]][:200]
    extractor = WisdmFeatures(Problem("met", [], list(CHANNELS), 20, 200, 200))
    (ours,) = apply_in_chunks(extractor, window)
    # The lab's x mean is 0, its z deviation repeats x, and its bins and peaks are of another kind.
    their_column_of_ours = {1: 33, 2: 34, 3: 41, 4: 42, 6: 38, 7: 39, 8: 40, 42: 44}
    theirs = lab[list(their_column_of_ours.values())].astype(float)
    np.testing.assert_allclose(ours[list(their_column_of_ours)], theirs, atol=0.03)


def test_the_sets_with_other_placements_are_whole_and_pinned(
    in_workspace, real_mirror, monkeypatch
):
    monkeypatch.setenv("HARLAB_MIRROR", real_mirror)
    experiment = compose(["dataset=[selfback,wisdm2019,oxford]", "augment=none"])
    paths = prepare(experiment)
    tallies = [read_json(path / "tally.json") for path in paths.resampled.values()]
    counts = [(each["people"], each["rows_read"]) for each in tallies]
    assert counts == [(34, 4_969_634), (46, 3_021_961), (5, 2_441_394)]
    windows = WindowSet.load(paths.windows)
    assert windows.index["placement"].nunique() == 8
    for _, rows in windows.index.groupby("dataset"):
        # A swinging arm adds centripetal acceleration, so each set is judged by its calmest class.
        calmest = rows.index[rows["target"] == rows["target"].min()]
        gravity = np.linalg.norm(windows.values[calmest, :, :3].mean(1), axis=1)
        assert np.median(gravity) == pytest.approx(1, abs=0.04)
    source = experiment.dataset["oxford"].source
    assert (
        members_digest(paths.raw["oxford"] / source.file, source.members) == source.members_sha256
    )


@pytest.mark.parametrize("majority", [False, True])
def test_uci_har_as_continuous_recordings_gives_the_windows_of_a_direct_calculation(
    in_workspace, real_mirror, tmp_path, majority
):
    for name, content in members(Path(real_mirror, "hapt.zip"), r"RawData/(\w+\.txt)"):
        (tmp_path / name[1]).write_bytes(content)
    table, expected = np.loadtxt(tmp_path / "labels.txt", int), []
    for file in sorted(tmp_path.glob("acc_*")):
        values = np.hstack(
            [np.loadtxt(file), np.loadtxt(tmp_path / file.name.replace("acc", "gyro"))]
        )
        bouts, labels = table[table[:, 0] == int(file.name[7:9]), 2:], np.zeros(len(values), int)
        for label, first, last in bouts:
            labels[first - 1 : last] = label
        for first, last in [(1, len(values))] if majority else bouts[:, 1:]:
            for at in range(first - 1, last - 149, 75):
                label = Counter(labels[at : at + 150]).most_common(1)[0][0]
                if 0 < label < 7:
                    expected.append((values[at : at + 150], str(label)))
    windows = harlab.load_windows(
        tmp_path,
        task="labels",
        overrides=[f"window.majority={majority}", "task.ignore=['7','8','9','10','11','12']"],
        pattern="acc_exp{recording}_user{person}.txt",
        manifest="labels.txt",
        manifest_columns={"recording": 1, "person": 2, "activity": 3, "start": 4, "end": 5},
        manifest_unit="rows",
        options={"rate": 50, "gyro_units": "rad/s"},
    )
    assert list(windows.y) == [label for _, label in expected]
    np.testing.assert_allclose(windows.X, [each for each, _ in expected], atol=1e-5)
