import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from harlab.datasets import motionsense, oxford, selfback, uci_har, wisdm, wisdm2019
from harlab.datasets.simulated import simulate, write_archive
from harlab.datasets.trial import Tally
from harlab.errors import HarlabError

WISDM_MEMBER = "WISDM_ar_v1.1/WISDM_ar_v1.1_raw.txt"
# Made up, with one of each quirk of the real file.
QUIRKS = """1,Walking,1000000000,9.80665,0,1;
1,Walking,1050000000,1,2,3;1,Walking,1100000000,4,5,6;

1,Walking,1150000000,7,8,
1,Walking,1200000000,1,1,1,;
1,Walking,0,0,0,0.0;
1,Walking,1200000000,1,1,1;
1,Walking,1250000000,0,0,0;
2,Walking,1300000000,3,3,3;
2,Jogging,1350000000,4,4,4;
"""


def read_wisdm(folder, text):
    write_archive(folder / "w.tar.gz", {WISDM_MEMBER: text})
    tally = Tally()
    return list(wisdm.read(folder / "w.tar.gz", tally)), tally


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_every_wisdm_quirk_is_handled_and_counted(tmp_path, line_end):
    recordings, tally = read_wisdm(tmp_path, QUIRKS.replace("\n", line_end))
    assert [(r.subject, r.label) for r in recordings] == [
        ("1", "walking"),
        ("2", "walking"),
        ("2", "jogging"),
    ]
    assert recordings[0].time.tolist() == [0, 0.05, 0.1, 0.2]
    assert recordings[0].values[0, 0] == 1
    assert tally.read == 10
    assert tally.dropped == dict.fromkeys(
        ["incomplete record", "timestamp 0", "all axes 0", "exact duplicate"], 1
    )
    assert tally.mended == dict.fromkeys(
        ["two records on a line", "comma after the last field", "blank line"], 1
    )


@given(st.lists(st.sampled_from([";\n", ";", ",;\n", ";\r\n", "\n", ";\n\n"]), min_size=1))
def test_wisdm_records_survive_any_mix_of_endings(tmp_path_factory, endings):
    text = "".join(f"7,Sitting,{n}000,{n},0,1{end}" for n, end in enumerate(endings, 1))
    (recording,), _ = read_wisdm(tmp_path_factory.mktemp("wisdm"), text)
    np.testing.assert_allclose(recording.values[:, 0] * 9.80665, np.arange(len(endings)) + 1)


@pytest.mark.parametrize(
    ("reader", "file", "body", "rate", "channels"),
    [
        (wisdm, "WISDM_ar_latest.tar.gz", 1, 20, 3),
        (motionsense, "A_DeviceMotion_data.zip", 101, 50, 6),
        (uci_har, "hapt.zip", 201, 50, 6),
    ],
)
def test_each_reader_gives_back_the_simulated_motion(
    small_mirror, reader, file, body, rate, channels
):
    recordings = {(r.subject, r.label): r for r in reader.read(small_mirror / file, Tally())}
    assert len(recordings) == 5 * 6
    expected = simulate("walking", body, rate, 9)[:, :channels]
    np.testing.assert_allclose(recordings["1", "walking"].values, expected, atol=1e-3)


def test_selfback_goes_by_its_dates_and_reads_one_folder(tmp_path):
    text = "time,x,y,z\r\n2016-04-13 23:59:59.990,1,0,0\r\n2016-04-14 00:00:00.010,,0,0\r\n"
    names = (f"D-3ab/raw/9_class/{folder}/walk_fast/026.csv" for folder in ("wrist34", "thigh34"))
    write_archive(tmp_path / "s.zip", dict.fromkeys(names, text))
    (trial,) = selfback.read(tmp_path / "s.zip", Tally(), "raw/9_class/wrist34")
    assert (trial.subject, trial.label, trial.placement) == ("26", "walking", "wrist")
    np.testing.assert_array_equal([trial.time, trial.values[:, 0]], [[0, 0.02], [1, np.nan]])


@pytest.mark.parametrize("name", ["a.zip", "a.tar.gz"])
def test_a_simulated_archive_is_the_same_whenever_it_is_written(tmp_path, monkeypatch, name):
    write_archive(tmp_path / name, {"a.csv": "1,2"})
    first = (tmp_path / name).read_bytes()
    monkeypatch.setattr("time.time", lambda: 1e9)
    write_archive(tmp_path / name, {"a.csv": "1,2"})
    assert (tmp_path / name).read_bytes() == first


def test_a_member_of_another_form_is_named(tmp_path):
    write_archive(tmp_path / "s.zip", {"raw/lying/1.csv": "time,x,y,z\nnoon,1,0,0\n"})
    with pytest.raises(HarlabError, match=r"^raw/lying/1\.csv is not as it was published"):
        list(selfback.read(tmp_path / "s.zip", Tally(), "raw"))


def test_wisdm_2019_is_read_from_its_inner_zip(small_mirror):
    trials = list(wisdm2019.read(small_mirror / "wisdm2019.zip", Tally(), without_people=[1602]))
    assert {each.subject for each in trials} == {"1601", "1603", "1604", "1605"}
    assert [each.label for each in trials[:3]] == ["walking", "jogging", "stairs"]
    np.testing.assert_allclose(trials[2].time, np.arange(180) / 20)
    np.testing.assert_allclose(trials[2].values, simulate("stairs", 1601, 20, 9)[:, :3], atol=1e-3)


def test_oxford_numbers_its_walkers_and_leaves_out_patients(tmp_path):
    folders = ["Pixel_Zz_Hard_ArmBand_1", "Nexus_Aa_Hard_Purse_2", "Pixel_Patient_Hard_InHand_1"]
    rows = "5000000000,3,9.80665,0,0\r\n5010000000,3,0,0,0\r\n"
    members = {f"D/optimisation/data/{each}/accelerometer.csv": rows for each in folders}
    members["D/validation/user2_hand_15.csv"] = "0,1,2,3,0,2,0\n10,1,2,3,7,11,9\n"
    write_archive(tmp_path / "o.zip", members)
    trials = list(oxford.read(tmp_path / "o.zip", Tally(), ["optimisation", "validation"]))
    who = [(each.subject, each.placement) for each in trials]
    assert who == [("1", "bag"), ("2", "upper_arm"), ("user2", "hand")]
    assert (trials[0].time.tolist(), trials[0].values[0].tolist()) == ([0, 0.01], [1, 0, 0])
    (walk,) = oxford.read_validation(tmp_path / "o.zip")
    assert (walk.true_steps, walk.authors_steps) == (9, 7)


def test_motionsense_flips_apples_sign_and_takes_both_layouts(tmp_path):
    columns = [f"{s}.{a}" for s in ("gravity", "rotationRate", "userAcceleration") for a in "xyz"]
    text = f",{','.join(columns)}\n0,0,0,-1,0.1,0.2,0.3,0.5,0,0\n"
    members = {"A/A/wlk_7/sub_3.csv": text, "__MACOSX/A/wlk_7/._sub_3.csv": "\0junk"}
    write_archive(tmp_path / "m.zip", members)
    (recording,) = motionsense.read(tmp_path / "m.zip", Tally())
    assert recording.values.tolist() == [[-0.5, 0, 1, 0.1, 0.2, 0.3]]
    (linear,) = motionsense.read(tmp_path / "m.zip", Tally(), with_gravity=False)
    assert linear.values[0, :3].tolist() == [-0.5, 0, 0]


def test_uci_spans_are_one_based_and_inclusive(tmp_path):
    rows = "".join(f"{n} 0 0\n" for n in range(1, 11))
    members = {f"RawData/{sensor}_exp01_user04.txt": rows for sensor in ("acc", "gyro")}
    write_archive(tmp_path / "h.zip", members | {"RawData/labels.txt": "1 4 5 2 4\n1 4 7 5 6\n"})
    tally = Tally()
    (recording,) = uci_har.read(tmp_path / "h.zip", tally)
    assert (recording.subject, recording.label) == ("4", "standing")
    assert recording.values[:, 0].tolist() == [2, 3, 4]
    assert tally.dropped == {"postural transition": 2, "no label": 5}


@pytest.mark.parametrize(
    ("reader", "file"), [(wisdm, "WISDM_ar_latest.tar.gz"), (uci_har, "hapt.zip")]
)
def test_a_truncated_archive_is_named(small_mirror, tmp_path, reader, file):
    content = (small_mirror / file).read_bytes()
    (tmp_path / file).write_bytes(content[: len(content) // 2])
    with pytest.raises(HarlabError, match=f"{file} cannot be read"):
        list(reader.read(tmp_path / file, Tally()))


def test_a_member_that_points_outside_is_never_written(tmp_path, monkeypatch):
    inner = tmp_path / "a" / "b"
    inner.mkdir(parents=True)
    monkeypatch.chdir(inner)
    write_archive(inner / "w.tar.gz", {f"../{WISDM_MEMBER}": QUIRKS, "../../escaped.txt": "x"})
    assert len(list(wisdm.read(inner / "w.tar.gz", Tally()))) == 3
    assert [path.name for path in tmp_path.rglob("*") if path.is_file()] == ["w.tar.gz"]


def test_sorted_wisdm_is_one_run_at_20_hz_with_equal_times_averaged(tmp_path):
    text = (
        "1,Walking,9,3,0,0;1,Sitting,5,1,1,1;1,Walking,0,7,7,7;1,Walking,2,1,0,0;1,Walking,9,5,0,0;"
    )
    write_archive(tmp_path / "w.tar.gz", {WISDM_MEMBER: text})
    _, walking = wisdm.read_sorted(tmp_path / "w.tar.gz", Tally())
    assert (walking.time.tolist(), len(walking.channels)) == ([0, 0.05], 3)
    np.testing.assert_allclose(walking.values[:, 0] * 9.80665, [1, 4])


def test_uci_hars_transitions_are_classes_on_request(tmp_path):
    files = {f"RawData/{name}_exp01_user01.txt": "1 0 0\n" * 5 for name in ("acc", "gyro")}
    write_archive(tmp_path / "h.zip", files | {"RawData/labels.txt": "1 1 5 1 2\n1 1 7 3 5\n"})
    trials = uci_har.read(tmp_path / "h.zip", Tally(), transitions=True)
    assert [(t.label, len(t.time)) for t in trials] == [("standing", 2), ("stand_to_sit", 3)]
