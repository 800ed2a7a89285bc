import re
import shutil
from datetime import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from recordings.damage import damaged

from harlab.datasets import folder
from harlab.datasets.duplicates import without_duplicates
from harlab.datasets.resampled import write_resampled
from harlab.datasets.trial import Tally, Trial
from harlab.errors import HarlabError
from recordings import device_files

PATTERN = "{person}/{activity}.csv"


def read(path, tally=None, **settings):
    """The labelled bouts."""
    tally = tally or Tally()
    trials = without_duplicates(list(folder.read(path, tally, **settings)), tally, path)
    return [bout for trial in trials for bout in trial.bouts() if bout.label]


def named(recordings):
    return [(each.subject, each.label, len(each.time)) for each in recordings]


def test_a_pattern_labels_files_and_units_are_converted(tmp_path, record):
    record(tmp_path / "day 1/P01_Lying-Back_take2.CSV", "lying_back")
    record(tmp_path / "p1_walk_1.csv", "walking")
    found = read(tmp_path, pattern="**/{person}_{activity}_*.csv", labels={"Walk": "walking"})
    assert named(found) == [("p1", "lying_back", 240), ("p1", "walking", 240)]
    assert np.linalg.norm(found[0].values[:, :3].mean(0)) == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize(
    "settings",
    [
        {"pattern": "{person}_{activity}_{placement}.csv"},
        {"pattern": "{person}_{activity}_*.csv", "columns": {"placement": "where"}},
        {"manifest": "labels.csv"},
    ],
)
def test_a_placement_comes_from_the_path_a_column_or_the_manifest(tmp_path, record, settings):
    record(tmp_path / "p1_walking_Bag.csv", "walking", where=["bag"])
    if "manifest" in settings:
        rows = "file,person,activity,placement\np1_walking_Bag.csv,p1,walking,BAG\n"
        (tmp_path / "labels.csv").write_text(rows)
    (trial,) = folder.read(tmp_path, Tally(), **settings)
    assert (trial.label, trial.placement) == ("walking", "bag")


def test_columns_label_rows(tmp_path, record):
    tally = Tally()
    record(
        tmp_path / "p7.csv",
        "sitting standing walking jogging",
        code=["1", "", "2", "9"],
        breath=["Coughing", "", "", ""],
    )
    found = read(
        tmp_path,
        tally,
        pattern="{person}.csv",
        columns={"activity": "code", "breathing": "breath"},
        labels={1: "sitting", 2: "walking", 9: None},
    )
    assert named(found) == [("p7", "sitting/coughing", 240), ("p7", "walking", 240)]
    assert tally.read == 960


def test_a_label_is_one_however_it_is_typed(tmp_path, record):
    record(tmp_path / "p7.csv", "walking", label=["walk", "Walk.", "ｗａｌｋ", "WALK"] * 60)
    found = read(tmp_path, pattern="{person}.csv", columns={"activity": "label"})
    assert named(found) == [("p7", "walk", 240)]


def test_a_negative_code_is_a_label_of_its_own(tmp_path, record):
    record(tmp_path / "p7.csv", "sitting walking", code=[-1, 1])
    settings = {"columns": {"activity": "code"}, "labels": {1: "walking", -1: None}}
    assert named(read(tmp_path, pattern="{person}.csv", **settings)) == [("p7", "walking", 240)]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("file,person,activity,start,end\na/é.csv,1,sit,0,5.5\na/é.csv,1,walk,6,\n", "utf-8"),
        ("Study\r\nFile;Subject;Label;Start (s);End (s)\r\nA\\é.csv;01;Sit;0;5,5\r\n;;;;\r\n"
         "./a/é.csv;1; walk ;6;\r\n", "utf-16"),
        ("activity\tfile\tperson\tstart\tend\nsit\ta/é.csv\t1\t\t5.5\nwalk\ta/é.csv\t1\t6\t14",
         "cp1252"),
    ],
)  # fmt: skip
def test_a_manifest_labels_stretches_however_it_was_saved(tmp_path, record, text, encoding):
    record(tmp_path / "a/é.csv", "sitting walking")
    (tmp_path / "labels.csv").write_bytes(text.encode(encoding))
    found = read(tmp_path, manifest="labels.csv")
    assert named(found) == [("1", "sit", 220), ("1", "walk", 240)]
    assert found[0].values.std(0).max() < 0.05 < found[1].values.std(0).max()


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a.csv,1,sit,,\nb.csv,1,sit,,", r"lists 'b.csv', which is no recording"),
        ("", r"a.csv has no row in labels.csv"),
        ("a.csv,1,sit,60,70", r"lasts 6.0 s, but the manifest labels up to 70 s"),
        ("a.csv,1,sit,soon,5", r"cannot read the time 'soon'"),
        ("a.csv,1,sit,4,2", r"start before its end"),
        ("a.csv,,sit,,", r"rows of sit with no person"),
        ("a.csv,1,sit,,\n,,,s,s", r"the row with s, s names no file"),
        ("a.csv,1,,,", r"a.csv has no activity"),
        ("a.csv,1,sit,0,4\na.csv,1,walk,2,6", r"at 2 s the manifest says both 1 sit and 1 walk"),
    ],
)
def test_a_faulty_manifest_is_named(tmp_path, record, rows, message):
    record(tmp_path / "a.csv", "sitting")
    (tmp_path / "labels.csv").write_text(f"file,person,activity,start,end\n{rows}\n")
    with pytest.raises(HarlabError, match=message):
        read(tmp_path, manifest="labels.csv")


def test_a_manifest_may_leave_the_activity_to_the_path(tmp_path, record):
    record(tmp_path / "sit.csv", "sitting")
    (tmp_path / "people.csv").write_text("file,person\nsit.csv,1\n")
    found = read(tmp_path, manifest="people.csv", pattern="{activity}.csv")
    assert named(found) == [("1", "sit", 240)]
    with pytest.raises(HarlabError, match="needs a column named activity"):
        read(tmp_path, manifest="people.csv")


def test_times_are_refused_for_a_clock_that_restarts(tmp_path, record):
    record(tmp_path / "a.csv", "sitting")
    record(tmp_path / "b.csv", "walking")
    second = (tmp_path / "b.csv").read_text().partition("\n")[2]
    (tmp_path / "a.csv").write_text((tmp_path / "a.csv").read_text() + second)
    (tmp_path / "labels.csv").write_text("file,person,activity,end\na.csv,1,sit,5\n")
    with pytest.raises(HarlabError, match="ambiguous"):
        read(tmp_path, manifest="labels.csv", skip=["b.csv"])


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({}, "nothing tells the person"),
        ({"pattern": "{subject}/{activity}.csv"}, "no 'subject'; choose from person"),
        ({"pattern": "{person}/{activity}*.csv"}, "nothing marks where {activity} ends"),
        ({"pattern": "{person}_{activity}.csv"}, "p1/sitting.csv does not match the pattern"),
        ({"patern": PATTERN}, "no setting patern"),
        ({"pattern": PATTERN, "options": {"unit": "g"}}, "no option unit; choose from"),
        ({"pattern": PATTERN, "columns": {"person": "id"}}, "no column 'id'"),
        ({"pattern": PATTERN, "columns": {"person": "who"}}, "two values of person: p1 and p2"),
        ({"manifest": "absent.csv"}, "absent.csv: No such file"),
        ({"manifest": "../labels.csv"}, "move ../labels.csv into"),
    ],
)
def test_a_faulty_setting_is_named(tmp_path, record, settings, message):
    record(tmp_path / "p1/sitting.csv", "sitting", who=["p2"])
    with pytest.raises(HarlabError, match=message):
        read(tmp_path, **settings)


@pytest.mark.parametrize("content", [b"", b"name,age\nx,3\n", b"PK\x03\x04broken"])
def test_a_file_with_no_recording_must_be_skipped(tmp_path, record, content):
    record(tmp_path / "p1/sitting.csv", "sitting")
    (tmp_path / "p1/walking.csv").write_bytes(content)
    with pytest.raises(HarlabError, match=r"p1/walking\.csv"):
        read(tmp_path, pattern=PATTERN)
    assert len(read(tmp_path, pattern=PATTERN, skip=["*walk*"])) == 1


def test_a_file_without_gravity_needs_consent(tmp_path, record):
    record(tmp_path / "p1/walking.csv", "walking", gravity=False)
    with pytest.raises(HarlabError, match=r"walking\.csv has no gravity"):
        read(tmp_path, pattern=PATTERN)
    assert len(read(tmp_path, pattern=PATTERN, allow_no_gravity=True)) == 1


def test_a_trimmed_copy_under_another_person_is_named(tmp_path, record):
    record(tmp_path / "p1/walking.csv", "walking")
    lines = (tmp_path / "p1/walking.csv").read_text().splitlines(keepends=True)
    (tmp_path / "p2").mkdir()
    (tmp_path / "p2/walking.csv").write_text("".join(lines[:1] + lines[77:]))
    with pytest.raises(HarlabError, match=r"p1/walking.csv .* p2/walking.csv .* same samples"):
        read(tmp_path, pattern=PATTERN)
    assert named(read(tmp_path, pattern=PATTERN, skip=["p2"])) == [("p1", "walking", 240)]


def test_any_readers_copies_under_other_people_are_all_named_at_once(tmp_path):
    one, other, third = np.random.default_rng(0).normal(size=(3, 200, 3))
    owned = [("a", one), ("b", one[50:]), ("c", one), ("c", other), ("d", other), ("e", third)]

    def reader(source, tally):
        return (Trial(who, "walk", np.arange(len(v)) / 50, v) for who, v in [*owned, ("e", third)])

    with pytest.raises(HarlabError) as raised:
        write_resampled(reader, tmp_path, "", 50, 1, tmp_path)
    groups = [re.findall(r"(\w)'s walk", each) for each in str(raised.value).split(";")]
    assert groups == [["a", "b", "c"], ["c", "d"], []]


def test_a_copy_under_the_same_person_counts_once(tmp_path, record):
    tally = Tally()
    record(tmp_path / "p1/walking.csv", "walking")
    shutil.copytree(tmp_path / "p1", tmp_path / "P01")
    assert len(read(tmp_path, tally, pattern=PATTERN)) == 1
    assert tally.dropped["duplicate recording"] == 240


def write_devices(path):
    """Thirty seconds at 50 Hz from each of three people, each with another maker's device."""
    start = datetime(2024, 3, 5)
    signals = np.random.default_rng(0).normal([0, 0, 1], 0.2, (3, 1500, 3))
    log = device_files.gt3x_records(signals[2], start, 50)
    contents = {
        "p1_walk.cwa": device_files.CWA_HEADER + device_files.cwa_sectors(signals[0], start, 50),
        "p2_walk.bin": device_files.geneactiv_header(5)
        + device_files.geneactiv_pages(signals[1], start, 50),
        "p3_walk.gt3x": device_files.zipped(
            {"log.bin": log, "info.txt": device_files.gt3x_info(start, 30, 50)}
        ),
    }
    for name, content in contents.items():
        (path / name).write_bytes(content)
    return dict(zip(contents, signals, strict=True))


def test_device_files_are_labelled_by_a_pattern_or_a_manifest(tmp_path):
    signals = write_devices(tmp_path)
    whole = read(tmp_path, pattern="{person}_{activity}.*")
    assert named(whole) == [(person, "walk", 1500) for person in ("p1", "p2", "p3")]
    rows = [f"{name},{name[:2]},run,9.99,19.99" for name in signals]
    (tmp_path / "labels.csv").write_text("\n".join(["file,person,activity,start,end", *rows]))
    for trial, signal in zip(read(tmp_path, manifest="labels.csv"), signals.values(), strict=True):
        np.testing.assert_allclose(trial.values[:, :3], signal[500:1000], atol=0.005)


def test_what_the_reader_left_out_is_told(tmp_path):
    write_devices(tmp_path)
    for name in ("p1_walk.cwa", "p2_walk.bin"):
        (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[:-700])
    tally = Tally()
    assert len(read(tmp_path, tally, pattern="{person}_{activity}.*")) == 3
    assert "p1_walk.cwa: the file is cut short (and the like in 1 more)" in tally.notes


def test_another_binary_file_is_called_that(tmp_path):
    (tmp_path / "p1_walk.bin").write_bytes(bytes(range(32)) * 99)
    with pytest.raises(HarlabError, match=r"^(?!.*columns).*p1_walk.bin: it is a binary file"):
        read(tmp_path, pattern="{person}_{activity}.*")


@given(data=st.data())
def test_a_damaged_manifest_gives_trials_or_one_line(tmp_path_factory, data):
    path = tmp_path_factory.mktemp("damaged")
    rows = "".join(f"{row / 25},0,{np.sin(row):.3f},9.8\n" for row in range(250))
    (path / "a.csv").write_text(f"t,x,y,z\n{rows}")
    manifest = b"file,person,activity,start,end\na.csv,p1,sit,0,4.5\na.csv,p1,walk,5,10\n"
    (path / "labels.csv").write_bytes(data.draw(damaged(manifest)))
    try:
        trials = read(path, manifest="labels.csv")
    except HarlabError as error:
        assert "\n" not in str(error)
    else:
        assert all(trial.subject and trial.label and len(trial.time) for trial in trials)


def test_the_encoding_of_a_manifest_is_a_setting(tmp_path, record):
    record(tmp_path / "čtvrtek.csv", "walking")
    text = "file,person,activity\nčtvrtek.csv,1,chůze\n"
    (tmp_path / "labels.csv").write_bytes(text.encode("cp1250"))
    with pytest.raises(HarlabError, match=r"give options\.encoding"):
        read(tmp_path, manifest="labels.csv")
    found = read(tmp_path, manifest="labels.csv", options={"encoding": "cp1250"})
    assert named(found) == [("1", "chůze", 240)]


def test_pieces_of_one_person_and_activity_are_joined_in_order(tmp_path, record):
    for number, name in enumerate(["p1/walking_1", "p1/walking_2", "p2/walking_1"]):
        record(tmp_path / f"{name}.csv", "walking", number)
    pattern = "{person}/{activity}_*.csv"
    first, second, _ = read(tmp_path, pattern=pattern)
    whole, other = read(tmp_path, pattern=pattern, join=True)
    np.testing.assert_array_equal(whole.values, np.vstack([first.values, second.values]))
    np.testing.assert_allclose(np.diff(whole.time), np.diff(first.time).mean(), atol=1e-3)
    assert other.subject == "p2"
