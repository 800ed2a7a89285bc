"""A file as people save it reads as the clean one does, or is refused in one line."""

import gzip
import io
import json
import re
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from recordings.damage import damaged
from recordings.device_files import zipped

from harlab.errors import HarlabError
from harlab.recordings import ReadOptions, limits, read_live
from harlab.recordings.decoding import encodings
from harlab.recordings.labels import LabelColumns

HEADER = "Time (s),Acceleration x (m/s²),Acceleration y (m/s²),Acceleration z (m/s²)"
METADATA = {
    "Metadata.csv": b"version,platform,standardisation,recording timezone\n3,ios,false,Asia/Tokyo",
    "meta/time.csv": b"event,experiment time,system time,system time text\n"
    b"START,0,1709632800,2024-03-05 11:00:00.000 UTC+01:00\nSTART,5,1709632860,\n",
}


@pytest.fixture(scope="module")
def clean(walk, table):
    return table(HEADER, walk.time, walk.metric)


@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]),
    marks=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", "|."]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    title=st.sampled_from(["", "sep={}\n", "Café walk, 2024\n\n"]),
    case=st.sampled_from([str, str.upper, str.lower]),
    cell=st.sampled_from(["{}", '"{}"', " {} "]),
    blanks=st.lists(st.integers(1, 500), max_size=3),
    repeats=st.lists(st.integers(0, 499), max_size=3),
    order=st.sampled_from([list, reversed, lambda rows: sorted(rows, key=lambda row: row[-3:])]),
    ending=st.sampled_from(["", "\n", "\n\n", "\n10"]),
    block=st.sampled_from([4001, 2**22]),
)
def test_any_spelling(
    clean, read, assert_is_walk, encoding, marks, newline, title, case, cell, blanks, repeats,
    order, ending, block,
):  # fmt: skip
    header, *rows = clean.splitlines()
    rows = list(order(rows + [rows[row] for row in repeats]))
    for row in blanks:
        rows.insert(row, ",,," if row % 2 else "")
    lines = [
        marks[0].join(cell.format(each.replace(".", marks[1])) for each in line.split(","))
        for line in [case(header), *rows]
    ]
    content = (title.format(marks[0]) + "\n".join(lines) + ending).replace("\n", newline)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(encodings, "_BLOCK_BYTES", block)
        assert_is_walk(read(content.encode(encoding)))


@pytest.fixture(scope="module")
def samples(walk, table, clean):
    """A file of each kind of text that is parsed here."""
    stamps = [f"2024-10-27 01:59:{each:06.3f}" for each in walk.time]
    zoned = [stamp + ("+01:00" if row < 250 else " BST") for row, stamp in enumerate(stamps)]
    preamble = "ActiGraph date format d/M/yy at 50 Hz\nStart Time 10:00:00\nStart Date 5/3/24\n"
    readings = [{"t": t, "x": x, "y": y, "z": z} for t, x, y, z in np.c_[walk.time, walk.metric]]
    texts = {
        "plain.csv": clean,
        "stamped.csv": table("time,x,y,z", stamps, walk.metric),
        "zoned.csv": table("time,x,y,z", zoned, walk.metric),
        "preamble.csv": preamble + table("x,y,z", walk.acceleration),
        "stacked.csv": table("1709632800,1709632800,1709632800\n50,50,50", walk.acceleration),
        "sensors.csv": table("t,sensor,x,y,z", walk.time, ["ACC", "GYR"] * 250, walk.metric),
        "bare.csv": table("", walk.time, ["ACC"] * 500, walk.metric),
        "offsets.csv": table("t,utc_offset,x,y,z", walk.time + 1e9, [60] * 500, walk.metric),
        "fields.csv": table("hour,minute,second,x,y,z", [[9, 5]] * 500, walk.time, walk.metric),
        "readings.json": json.dumps(readings),
    }
    files = {name: text.encode() for name, text in texts.items()}
    return files | {
        "plain.gz": gzip.compress(files["plain.csv"], mtime=0),
        "plain.zip": zipped({"a.csv": clean}),
    }


@pytest.mark.filterwarnings("error")
@settings(max_examples=200)
@given(data=st.data())
def test_damage_gives_a_sound_recording_or_one_line(samples, clean, read_all, data):
    name = data.draw(st.sampled_from([*samples, *METADATA]))
    content = data.draw(damaged(samples.get(name) or METADATA[name]))
    files = {"Accelerometer.csv": clean, name: content} if name in METADATA else content
    try:
        recordings = read_all(files, name)
    except HarlabError as error:
        assert "\n" not in str(error)
        return
    for recording in recordings:
        assert (np.diff(recording.time) > 0).all()
        assert np.isfinite(recording.values).all()
        assert np.isfinite(recording.local_seconds(recording.time)).all() == bool(recording.start)
    longest = max(recordings, key=lambda recording: len(recording.time))
    if len(longest.time) > 100:
        assert np.median(np.linalg.norm(longest.values, axis=1)) == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("时间,加速度X(g),加速度Y(g),加速度Z(g)", "gbk"),
        ("時間,X軸加速度,Y軸加速度,Z軸加速度", "big5"),
        ("時刻,加速度X,加速度Y,加速度Z", "shift_jis"),
        ("시간,가속도 X,가속도 Y,가속도 Z", "euc_kr"),
        ("Время,Ускорение x,Ускорение y,Ускорение z", "cp1251"),
    ],
)
def test_code_pages(header, encoding, walk, table, read, assert_is_walk):
    recording = read(table(header, walk.time, walk.acceleration).encode(encoding))
    assert_is_walk(recording)
    assert recording.found.columns == tuple(header.split(",")[1:])


@pytest.mark.parametrize("name", ["a.csv", "a.gz", "a.zip", "a.json"])
def test_an_encoding_that_cannot_be_told_is_asked_for(name, walk, table, read, assert_is_walk):
    columns = ("t", "x", "y", "z", "éèàùâêîôûëïüÿéèàùâêîôûëïüÿ")
    text = table(",".join(columns), walk.time, walk.metric, [0] * 500)
    if name == "a.json":
        rows = [dict(zip(columns, row.split(","), strict=True)) for row in text.splitlines()[1:]]
        text = json.dumps(rows, ensure_ascii=False)
    content = text.encode("cp1252")
    content = {"a.gz": gzip.compress(content), "a.zip": zipped({"a.csv": content})}.get(
        name, content
    )
    with pytest.raises(HarlabError, match="give --encoding"):
        read(content, name)
    assert_is_walk(read(content, name, encoding="cp1252"))


def test_a_code_page_that_shows_late_is_asked_for(walk, table, read_all, monkeypatch):
    monkeypatch.setattr(encodings, "_BLOCK_BYTES", 4001)
    labels = np.repeat(["walk", "café"], 250)
    content = table("t,x,y,z,label", walk.time, walk.metric, labels).encode("cp1252")
    with pytest.raises(HarlabError, match="not all of it is utf-8; give --encoding"):
        read_all(content, labels=LabelColumns(along=["label"]))
    recordings = read_all(content, labels=LabelColumns(along=["label"]), encoding="cp1252")
    assert [each["label"] for each in recordings[0].labels.cells] == ["walk", "café"]


def test_labels_in_a_guessed_encoding_get_a_note(walk, table, read):
    content = table("t,x,y,z,label", walk.time, walk.metric, ["走路"] * 500).encode("gbk")
    assert "give --encoding" in read(content, labels=LabelColumns(along=["label"])).found.notes[0]
    recording = read(content, labels=LabelColumns(along=["label"]), encoding="gbk")
    assert (recording.labels.cells, recording.found.notes) == ([{"label": "走路"}], ())


def test_a_refusal_names_a_guessed_encoding(walk, table, read):
    content = table("Время,Первый,Второй,Третий", walk.time, walk.metric).encode("cp1251")
    with pytest.raises(HarlabError, match=r"read as cp1251.*--encoding"):
        read(content)


def test_the_encoding_of_a_pipe(clean):
    stream = io.BytesIO(clean.encode("cp850"))
    _, _, found = next(read_live(stream, ReadOptions(encoding="cp850")))
    assert found.columns[0] == "Acceleration x (m/s²)"


@pytest.mark.parametrize(
    "spoil", [lambda text: text[:-99], lambda text: f"{text[:-1]},]", lambda text: f"//\n{text}"]
)
def test_damaged_json_is_refused_with_its_place(spoil, samples, read):
    with pytest.raises(HarlabError, match=r"the JSON is damaged \(.*line 1 column \d+"):
        read(spoil(samples["readings.json"].decode()), "readings.json")


@pytest.mark.parametrize("delimiter", [",", " "])
def test_row_names_without_a_heading(delimiter, walk, table, read, assert_is_walk):
    names = [f'"{row}"' for row in range(1, 501)]
    text = table('"time","x","y","z"', names, walk.time, walk.metric)
    assert_is_walk(read(text.replace(",", delimiter)))


@pytest.mark.parametrize("block", [4001, 2**22])
def test_a_decimal_mark_that_shows_late(block, walk, table, read, assert_is_walk, monkeypatch):
    monkeypatch.setattr(encodings, "_BLOCK_BYTES", block)
    rows = table("", walk.acceleration).replace(",", ";").replace(".", ",")
    assert_is_walk(read("x;y;z" + "\n0;0;0" * 3000 + rows, rate=50))


@pytest.mark.parametrize("cell", ["1", "0.5,", "x "])
@pytest.mark.parametrize("before", [0, 1, 300])
def test_a_huge_line_is_refused_by_its_cause(cell, before, clean, read):
    lines = clean.splitlines()
    lines.insert(before, cell * (1_400_000 // len(cell)))
    with pytest.raises(HarlabError, match="a line is longer than 1 MiB"):
        read("\n".join(lines))


@pytest.mark.parametrize(
    "content",
    [
        np.random.default_rng(0).bytes(2**21),
        np.arange(999, dtype="<i2").tobytes(),
        np.linspace(0, 1, 999).tobytes(),
        bytes(5000),
        b"%PDF-1.4\nstream\n" + np.random.default_rng(0).bytes(999),
        b"a header of text " * 400 + np.arange(9999, dtype="<i2").tobytes(),
    ],
    ids=len,
)
def test_binary_files_are_called_that(content, read):
    with pytest.raises(HarlabError, match=r"^(?!.*--).*binary file"):
        read(content, "data.bin")


@pytest.mark.parametrize("negative", [r"−\1", r"(\1)", r"\1-"])
def test_ways_to_write_a_minus(negative, clean, read, assert_is_walk):
    assert_is_walk(read(re.sub(r"-([\d.]+)", negative, clean)))


def test_plus_signs_beside_an_unreadable_row(clean, read, assert_is_walk):
    recording = read(re.sub(r",(\d)", r",+\1", clean) + "10.,1_0,Infinity,.5\n")
    assert_is_walk(recording)
    assert recording.found.notes == ("1 empty or unreadable rows left out",)


def test_zeros_after_the_last_row_are_no_wide_encoding(clean, read):
    rows = clean.splitlines()[:101]
    assert len(read("\n".join([*rows, "\0" * 4000])).time) == 100


def test_a_row_of_units(walk, table, read, assert_is_walk):
    content = table("time,x,y,z\nms,mg,mg,mg", walk.time * 1000, walk.linear * 1000)
    assert_is_walk(read(content), gravity=False)


@pytest.mark.parametrize("wild", ["0", "1e8", "-5000", "9e18"])
@pytest.mark.parametrize("row", [1, 250, 501])
def test_a_wild_timestamp_is_dropped(wild, row, walk, table, read, assert_is_walk):
    lines = table(HEADER, walk.time + 100, walk.metric).splitlines()
    lines.insert(row, f"{wild},1,2,9")
    recording = read("\n".join(lines))
    assert_is_walk(recording)
    assert any("stray" in note for note in recording.found.notes)


def test_two_recordings_in_one_file_are_not_interleaved(walk, table, clean, read_all):
    first, second = read_all(clean + table(HEADER, walk.time + 0.003, -walk.metric))
    np.testing.assert_allclose(first.values, -second.values)
    assert len(first.time) == 500


def test_a_file_pasted_twice_counts_once(clean, read, assert_is_walk):
    assert_is_walk(read(clean + clean))


@pytest.mark.parametrize(
    ("make", "name", "cause"),
    [
        (lambda t, w: t("x,y,z", w.metric), "a.csv", "no time column"),
        (lambda t, w: t("t,gyro_x,gyro_y,gyro_z", w.time, w.rotation), "a.csv", "only gyroscope"),
        (lambda t, w: t("time,z,y,x", w.time, w.rotation), "Gyroscope.csv", "only gyroscope"),
        (lambda t, w: t("time,x,y,z", w.time, w.gravity), "Gravity.csv", "only gravity"),
        (lambda t, w: t(HEADER, w.time * 10, w.metric), "a.csv", "5 Hz, under the 8"),
        (lambda t, w: t("time,x,y,z", w.time * 10, w.metric), "a.csv", "under the 8 Hz"),
        (lambda t, w: t("time,x,y,z", np.arange(500), w.metric), "a.csv", "--time-unit"),
        (lambda t, w: t("time,x,y,z", w.time, w.linear), "a.csv", "--units"),
        (lambda t, w: t(HEADER, w.time, w.acceleration), "a.csv", "look like g"),
        (lambda t, w: t(HEADER, w.time * 0, w.metric), "a.csv", "a time of their own"),
        (lambda t, w: t(HEADER, w.time + 1e8 * (w.time > 5), w.metric), "a.csv", "limit of 400"),
        (lambda t, w: t(HEADER, w.time, w.metric).replace(".", ","), "a.csv", "decimal mark"),
        (lambda t, w: t("t,ax,ay,az,accx,accy,accz", w.time, w.metric, w.metric), "a", "several"),
        (lambda t, w: t("t,a,b,c", w.time, w.metric), "a.csv", "--columns"),
        (lambda t, w: HEADER, "a.csv", "no rows"),
        (lambda t, w: "", "a.csv", "empty"),
        (lambda t, w: "<?xml version='1.0'?>\n<HealthData/>", "export.xml", "XML"),
        (lambda t, w: "t,x,y,z\n" + "0.1," * 50_000, "a.csv", "200,000 characters long"),
        (lambda t, w: b"PK\3\4 cut short", "a.zip", "damaged"),
        (lambda t, w: b"PAR1 cut short", "a.parquet", "damaged"),
        (lambda t, w: b"\xd0\xcf\x11\xe0 cut short", "a.xls", "damaged"),
        (lambda t, w: gzip.compress(t(HEADER, w.time, w.metric).encode())[:-99], "a.gz", "damaged"),
    ],
)
def test_refusals_name_the_file_and_the_cause(make, name, cause, walk, table, read_all):
    with pytest.raises(HarlabError, match=rf"^[^\n]*{name}: [^\n]*{cause}[^\n]*$"):
        read_all(make(table, walk), name)


@pytest.mark.parametrize("other", [{"gyro_columns": [2, 3, 4]}, {"time_column": 2}])
def test_a_column_has_one_meaning(other, clean, read):
    with pytest.raises(HarlabError, match="two meanings"):
        read(clean, columns=[2, 3, 4], **other)


@pytest.mark.parametrize("name", ["a.csv", "a.zip", "a.gz"])
def test_size_limits(name, clean, read, monkeypatch):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as packing:
        packing.writestr("a.csv", clean)
    content = {"a.csv": clean, "a.zip": archive.getvalue(), "a.gz": gzip.compress(clean.encode())}
    monkeypatch.setattr(limits, "MAX_BYTES", len(clean) - 1)
    with pytest.raises(HarlabError, match="larger than the limit"):
        read(content[name], name)


def test_a_folder_passes_over_other_tables(clean, read_all):
    files = {"a.csv": clean, "deeper/b.CSV": clean, "people.csv": "name,age\nx,3\n", "c.png": "?"}
    assert [each.source.rpartition("/")[2] for each in read_all(files)] == ["a.csv", "b.CSV"]


def test_a_pipe_is_read_before_it_ends(clean, walk):
    class Trickle(io.BytesIO):
        def seekable(self):
            return False

        def read1(self, size):
            return super().read1(37)

    stream = Trickle(clean.encode())
    chunks = read_live(stream)
    first = next(chunks)
    assert stream.tell() < len(clean) / 4
    values = np.vstack([first[1], *(values for _, values, _ in chunks)])
    np.testing.assert_allclose(values[:, :3], walk.acceleration, atol=1e-5)
