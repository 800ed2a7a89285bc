"""The files of research accelerometers, whole and damaged."""

import gzip
import os
import zipfile
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from harlab.errors import HarlabError
from harlab.recordings import read_recordings
from harlab.recordings.decoding import encodings
from harlab.recordings.formats import actigraph_log, axivity, geneactiv
from recordings import device_files as files

START = datetime(2024, 2, 29, 23, 59, 50)
TIME = np.arange(1500) / 50
# No sample comes twice, and some need the exponent of Axivity's packed form.
ACCELERATION = np.random.default_rng(0).normal([0.36, 0.8, -0.48], 0.5, (1500, 3))
ROTATION = np.cos(TIME[:, None] + np.arange(3)) * 3


def gt3x(log, compression=zipfile.ZIP_STORED, seconds=30):
    info = files.gt3x_info(START, seconds, 50)
    return files.zipped({"log.bin": log, "info.txt": info}, compression)


def cwa(**settings):
    return files.CWA_HEADER + files.cwa_sectors(ACCELERATION, START, 50, **settings)


LOG = files.gt3x_records(ACCELERATION, START, 50)
OLD_GT3X = {
    "activity.bin": files.twelve_bits(ACCELERATION, 341),
    "info.txt": files.gt3x_info(START, 30, 50, "NEO1"),
}
AGDC = files.agdc(ACCELERATION, START, 50)
FILES = {
    "packed.cwa": cwa(is_packed=True),
    "plain.CWA": cwa(),
    "gyroscope.cwa": cwa(rotation=ROTATION),
    "a.bin": files.geneactiv_header(5) + files.geneactiv_pages(ACCELERATION, START, 50),
    "new.gt3x": gt3x(LOG),
    "packed.gt3x": gt3x(files.gt3x_records(ACCELERATION, START, 50, True), zipfile.ZIP_DEFLATED),
    "old.gt3x": files.zipped(OLD_GT3X),
    "a.agdc": files.zipped(AGDC),
    "new.avro": files.empatica_avro(ACCELERATION, START, 50),
    "gyroscope.avro": files.empatica_avro(ACCELERATION, START, 50, ROTATION, has_factor=False),
}
ZONES = {"cwa": "", "bin": "-04:00", "gt3x": "+05:30", "agdc": "+05:30", "avro": "+01:00"}


def assert_is_sound(recording, least=1500):
    """Each sample is the one that was written for its moment."""
    since = (recording.start.replace(tzinfo=None) - START).total_seconds()
    rows = (recording.time + since) * 50
    np.testing.assert_allclose(rows, rows.round(), atol=0.05)
    expected = ACCELERATION[rows.round().astype(int)]
    np.testing.assert_allclose(recording.values[:, :3], expected, atol=0.007)
    assert len(rows) >= least
    assert (np.diff(recording.time) > 0).all()


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("block", [1000, 2**22])
def test_whole_files(name, block, read, monkeypatch):
    for module in (actigraph_log, axivity, geneactiv):
        monkeypatch.setattr(module, "BLOCK_BYTES", block)
    recording = read(FILES[name], name)
    assert_is_sound(recording)
    rotation = ROTATION * name.startswith("gyro")
    np.testing.assert_allclose(recording.values[:, 3:], rotation, atol=1e-3)
    start = (recording.start + timedelta(seconds=0.001)).isoformat(timespec="seconds")
    assert start == START.isoformat() + ZONES[name.lower().partition(".")[2]]
    assert (round(recording.found.rate_hz), recording.found.notes) == (50, ())


def test_an_insight_watch_is_stamped_in_utc(read):
    recording = read(files.zipped(AGDC | {"info.json": "{}"}), "a.agdc")
    assert recording.start.isoformat() == (START + timedelta(hours=5.5)).isoformat() + "+05:30"


@pytest.mark.parametrize(
    ("month", "zone", "start"),
    [
        (7, "America/Halifax", "12:00:00-03:00"),
        (1, "America/Halifax", "12:00:00-04:00"),
        (1, "America/New_York", "12:00:00-05:00"),
        (7, "Asia/Tokyo", "01:00:00+09:00"),
    ],
)
@pytest.mark.parametrize("is_table", [False, True])
def test_a_header_with_another_seasons_offset(month, zone, start, is_table, read, table):
    noon = datetime(2024, month, 5, 12)
    content = files.geneactiv_header(5) + files.geneactiv_pages(ACCELERATION[:1500], noon)
    if is_table:
        rows = table("x,y,z", ACCELERATION)
        content = f"Start: {noon}\nRate: 50 Hz\nTime Zone: GMT -04\n{rows}"
    recording = read(content, "a.csv" if is_table else "a.bin", timezone=zone)
    assert recording.start.isoformat().partition("T")[2] == start
    is_noted = any("another season" in note for note in recording.found.notes)
    assert is_noted == (start.startswith("12") and not start.endswith("04:00"))


def test_an_avro_file_that_states_no_rate(read):
    recording = read(files.empatica_avro(ACCELERATION, START, 0, ROTATION), "a.avro")
    assert recording.found.rate_hz == 64 and "a rate of 0" in recording.found.notes[0]


@pytest.mark.parametrize("name", ["packed.cwa", "a.bin", "new.gt3x", "a.agdc", "new.avro"])
def test_renamed_packed_or_in_a_folder(name, read, read_all):
    content = FILES[name]
    assert_is_sound(read(content, "renamed.csv"))
    assert_is_sound(read(gzip.compress(content), f"{name}.gz"))
    assert_is_sound(read(files.zipped({name: content}, zipfile.ZIP_DEFLATED), "all.zip"))
    first, second = read_all({f"p1/{name}": content, f"p2/{name}": content, "x.bin": b"\1\2" * 99})
    assert first.source.endswith(f"p1/{name}")
    assert "x.bin left out" in first.found.notes[0]
    assert_is_sound(second)


def test_the_clock_and_not_the_nominal_rate_gives_the_time(read):
    recording = read(cwa(true_rate=48.5), "a.cwa")
    np.testing.assert_allclose(recording.time, np.arange(1500) / 48.5, atol=2e-3)


def test_a_device_runs_straight_through_daylight_saving(read):
    sectors = files.cwa_sectors(ACCELERATION, datetime(2024, 3, 31, 0, 59, 45), 50)
    recording = read(files.CWA_HEADER + sectors, "a.cwa", timezone="Europe/London")
    hours = recording.local_seconds(recording.time[[0, -1]]) // 3600 % 24
    assert (round(recording.time[-1]), *hours) == (30, 0, 2)


def test_idle_sleep(read):
    def event(code, second):
        return files.gt3x_record(3, START + timedelta(seconds=second), bytes([code]))

    docked = files.gt3x_record(26, START + timedelta(seconds=10), b"\0")
    later = files.gt3x_records(ACCELERATION[1000:], START + timedelta(seconds=20), 50)
    log = LOG[: len(LOG) // 3] + docked + bytes(7) + event(8, 10) + event(9, 20) + later
    recording = read(gt3x(log + event(8, 30), seconds=90), "a.gt3x")
    assert_is_sound(recording, least=1000)
    assert (recording.idle, recording.found.notes) == (((10, 20), (30, 90)), ())


@pytest.mark.parametrize("name", ["packed.cwa", "gyroscope.cwa", "a.bin"])
def test_a_cut_file_gives_what_is_sound(name, read):
    recording = read(FILES[name][: len(FILES[name]) * 7 // 10 + 1], name)
    assert_is_sound(recording, least=800)
    assert "the file is cut short" in recording.found.notes


@pytest.mark.parametrize("name", ["packed.cwa", "a.bin", "new.gt3x"])
def test_damage_costs_only_its_own_packets(name, read):
    content = bytearray(FILES[name])
    content[len(content) // 2 : len(content) // 2 + 9] = b"\x1e damaged"
    recording = read(bytes(content), name)
    assert_is_sound(recording, least=1200)
    assert "damaged part" in recording.found.notes[0]


@pytest.mark.parametrize("page", [b"02-29 23:59:50", b"03-01 00:00:02", b"03-01 00:00:14"])
@pytest.mark.parametrize("year", [b"2004", b"2029"])
def test_a_page_with_a_wild_time_is_left_out(page, year, read):
    assert_is_sound(
        read(FILES["a.bin"].replace(b"2024-" + page, year + b"-" + page), "a.bin"), 1200
    )


@pytest.mark.parametrize("block", [1000, 2**22])
def test_a_clock_that_is_corrected_keeps_its_dates(block, read, monkeypatch):
    monkeypatch.setattr(actigraph_log, "BLOCK_BYTES", block)
    starts = [START + timedelta(seconds=each) for each in (0, 7200, 3630)]
    log = b"".join(files.gt3x_records(ACCELERATION, start, 50) for start in starts)
    recording = read(gt3x(log), "a.gt3x")
    np.testing.assert_allclose(recording.time[3000:], 7230 + TIME, atol=1e-4)
    wall = recording.local_seconds(recording.time[::1500])
    np.testing.assert_allclose(wall, list(map(files.wall_seconds, starts)), rtol=0, atol=1e-3)
    assert recording.found.notes == ("the clock was set back by 3,600 s; no time is lost",)


@pytest.mark.parametrize(("zero", "per_g"), [(127, 63), (512, 128)])
@pytest.mark.parametrize("is_compressed", [False, True])
@pytest.mark.parametrize("block", [999, 2**22])
def test_activpal(zero, per_g, is_compressed, block, table, read, monkeypatch):
    monkeypatch.setattr(encodings, "_BLOCK_BYTES", block)
    index = np.arange(1500)
    kept = np.r_[0:200, 900:1000, 1003:1200, 1499]
    held = ACCELERATION.clip(-1.9, 1.9)[kept[np.searchsorted(kept, index, side="right") - 1]]
    days = np.array([f"{45356.5 + each / 20 / 86400:.10f}" for each in index])
    counts = np.round(held * per_g + zero).astype(int)
    if is_compressed:
        text = table("Time,Uncompressed sample index,X,Y,Z", days[kept], kept, counts[kept])
    else:
        text = table("Time,X,Y,Z", days, counts)
    recording = read("sep=;\n" + text.replace(",", ";"))
    np.testing.assert_allclose(recording.time, index / 20, atol=1e-3)
    np.testing.assert_allclose(recording.values[:, :3], held, atol=0.51 / per_g)
    assert (recording.start, recording.found.dialect) == (datetime(2024, 3, 5, 12), "activPAL")


def test_a_clock_that_is_set_back_begins_a_new_recording(read_all):
    again = files.cwa_sectors(ACCELERATION, START - timedelta(hours=1), 50)
    first, second = read_all(cwa() + again, "a.cwa")
    assert_is_sound(first)
    assert (len(second.time), second.start) == (1500, None)
    assert "set back" in second.found.notes[-1]


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        (b"", "a.cwa", "no raw samples"),
        (files.CWA_HEADER, "a.cwa", "no raw samples"),
        (b"\xff" * 4096, "a.cwa", "damaged"),
        (files.CWA_HEADER + files.cwa_sectors(ACCELERATION, START, 6.25), "a.cwa", "6.2 Hz"),
        (files.geneactiv_header(0), "a.bin", "no raw samples"),
        (FILES["a.bin"].replace(b"gain:25500", b"gain:2550"), "a.bin", "calibration"),
        (FILES["new.gt3x"][:-200], "a.gt3x", "cut short"),
        (files.zipped({"log.bin": LOG}), "a.gt3x", "lacks its info.txt"),
        (files.zipped(AGDC | {"calibration.json": "{"}), "a.agdc", "calibration.json is not whole"),
        (FILES["new.avro"][:-999], "a.avro", "Empatica file is damaged"),
        (files.empatica_avro(ACCELERATION[:0], START), "a.avro", "no raw samples"),
        (gt3x(files.gt3x_record(9, START, bytes(8))), "a.gt3x", "no raw samples"),
        (gt3x(files.gt3x_records(ACCELERATION / 8, START, 50)), "a.gt3x", "never show gravity"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(content, name, cause, read):
    with pytest.raises(HarlabError, match=rf"^[^\n]*{name}: [^\n]*{cause}[^\n]*$"):
        read(content, name)


# Avro has no checksum, and its compression may turn damage into other numbers.
@pytest.mark.parametrize("name", [name for name in FILES if not name.endswith("avro")])
@given(
    edits=st.lists(
        st.tuples(st.floats(0, 1), st.integers(0, 700), st.binary(max_size=8)), max_size=3
    ),
    kept=st.just(1) | st.floats(0, 1),
)
def test_any_damage_gives_sound_samples_or_one_line(name, edits, kept, read_all):
    content = bytearray(FILES[name])
    for place, lost, junk in edits:
        first = int(place * len(content))
        # GENEActiv has no checksum, so a digit in place of another cannot be noticed.
        junk = b"?" + junk + b"?" if name == "a.bin" else junk
        content[first : first + (lost if lost % 2 else len(junk))] = junk
    try:
        recordings = read_all(bytes(content[: int(kept * len(content))]), name)
    except HarlabError as error:
        assert "\n" not in str(error)
        return
    for recording in recordings:
        assert_is_sound(recording, least=2)
        lost_within = round(recording.time[-1] * 50) + 1 - len(recording.time)
        assert recording.found.notes or not lost_within or name.lower().endswith("cwa")


@pytest.fixture
def real():
    if not (folder := os.environ.get("HARLAB_RECORDINGS")):
        pytest.skip("HARLAB_RECORDINGS is not set")
    return Path(folder, "devices")


@pytest.mark.real_data
@pytest.mark.parametrize("name", ["ax6_sample.cwa", "gnactv_sample.bin"])
def test_real_files_match_another_reader(name, real):
    (recording,) = read_recordings(real / name)
    expected = np.load(real / f"{name.partition('_')[0]}_data.npz")
    np.testing.assert_allclose(recording.values[:, :3], expected["accel"], atol=1e-4)
    rotation = np.radians(expected.get("gyro", 0))
    np.testing.assert_allclose(recording.values[:, 3:], rotation, atol=1e-4)
    np.testing.assert_allclose(recording.local_seconds(recording.time), expected["time"], 0, 0.03)


@pytest.mark.real_data
def test_a_real_gt3x_matches_its_export(real):
    (recording,), (export,) = (read_recordings(real / name) for name in ("neo.gt3x", "neo.csv"))
    np.testing.assert_allclose(recording.values, export.values, atol=6e-4)
    np.testing.assert_allclose(recording.time, export.time, atol=1e-5)
    assert recording.start.replace(tzinfo=None) == export.start


@pytest.mark.real_data
def test_real_idle_sleep(real):
    (recording,) = read_recordings(real / "ISM_Enabled.gt3x")
    assert recording.local_seconds(np.array(recording.idle[1])).tolist() == [1616169537, 1616169575]
