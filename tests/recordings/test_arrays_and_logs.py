"""The files in which researchers keep recordings: NumPy's, MATLAB's, `.dat` and `.log`."""

import gzip
import io
import zipfile

import numpy as np
import pytest
from scipy.io import savemat

from harlab.errors import HarlabError
from harlab.recordings import ReadOptions
from harlab.recordings.labels import LabelColumns


def npy(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


def mat(**variables):
    savemat(file := io.BytesIO(), variables, do_compression=True)
    return file.getvalue()


def text(array, delimiter):
    np.savetxt(file := io.StringIO(), array, "%.6f", delimiter)
    return file.getvalue().replace("nan", "NaN")


def zipped(files):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


@pytest.mark.parametrize("suffix", ["npy", "mat", "dat", "log"])
def test_a_matrix_is_a_headerless_table_wherever_it_lies(suffix, walk, read, assert_is_walk):
    rows = np.column_stack([walk.time, walk.acceleration])
    content = {"npy": npy(rows), "mat": mat(data=rows)}.get(suffix) or text(rows, " ").encode()
    name = f"walk.{suffix}"
    assert_is_walk(read(content, name))
    assert_is_walk(read({name: content}))
    assert_is_walk(read(zipped({name: content}), "all.zip"))
    assert_is_walk(read(gzip.compress(content), f"{name}.gz"))


def test_a_row_for_each_channel_is_transposed(walk, read, assert_is_walk):
    assert_is_walk(read(npy(walk.acceleration.T.astype(">f4")), "walk.npy", rate=50))
    assert_is_walk(read(mat(t=walk.time, acc=walk.metric.T), "walk.mat"))


def test_a_record_array_has_names_dates_and_labels(walk, read_all):
    time = np.datetime64("2024-03-01T09:00", "ns") + np.arange(500) * np.timedelta64(20, "ms")
    labels, codes = np.repeat([b"up", b"down"], 250), np.repeat([1.0, 2.5], 250)
    array = np.rec.fromarrays([time, *walk.metric.T, labels, codes], names="time,x,y,z,label,code")
    (recording,) = read_all(npy(array), "walk.npy", labels=LabelColumns(along=["label", "code"]))
    assert recording.labels.cells == [
        {"label": "up", "code": "1"},
        {"label": "down", "code": "2.5"},
    ]
    assert str(recording.start) == "2024-03-01 09:00:00"
    np.testing.assert_allclose(recording.values[:, :3], walk.acceleration, atol=1e-4)


def test_variables_of_one_length_are_columns(walk, read, assert_is_walk):
    sensors = {"time": walk.time, "acc": walk.metric, "gyro": walk.rotation}
    others = {"age": 31, "title": "a walk", "calibration": np.eye(3)}
    labels = np.array(["walk"] * 500, object)
    for content in (mat(**sensors, **others, label=labels), mat(trial=sensors | {"label": labels})):
        recording = read(content, "walk.mat", labels=LabelColumns(["label"]), gyro_units="rad/s")
        assert_is_walk(recording, gyroscope=True)
        assert recording.labels.cells == [{"label": "walk"}]


def test_a_lone_matrix_named_after_another_sensor_is_not_acceleration(walk, read):
    with pytest.raises(HarlabError, match="only gyroscope"):
        read(mat(gyro=walk.rotation), "walk.mat", rate=50)


def test_the_layout_of_usc_had(walk, read, assert_is_walk):
    readings = np.hstack([walk.acceleration, np.degrees(walk.rotation)])
    content = mat(subject="1", activity="walking-forward", sensor_readings=readings)
    options = {"columns": "1,2,3", "gyro_columns": "4, 5, 6", "gyro_units": "deg/s", "rate": 50}
    assert_is_walk(read(content, "a1t1.mat", **options), gyroscope=True)


def test_the_layout_of_pamap2(walk, read, assert_is_walk):
    rows = np.random.default_rng(0).normal(size=(500, 54))
    rows[:, 0], rows[:, 1], rows[:, 2] = walk.time + 8.38, 4, np.nan
    rows[5::11, 2], rows[:, 4:7], rows[:, 10:13] = 104, walk.metric, walk.rotation
    options = {"columns": "5,6,7", "gyro_columns": "11,12,13", "gyro_units": "rad/s"}
    assert_is_walk(read({"subject101.dat": text(rows, " ")}, **options), gyroscope=True)


def test_the_layout_of_mhealth(walk, read, assert_is_walk):
    rows = np.random.default_rng(0).normal(size=(500, 24))
    rows[:, 14:17], rows[:, 23] = walk.metric, 4
    assert_is_walk(read({"mHealth_subject1.log": text(rows, "\t")}, columns="15,16,17", rate=50))


_HDF5 = b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + bytes(400)
_NO_TABLES = {
    "a.mat": (_HDF5, "save it again with -v7"),
    "b.mat": (mat(windows=np.ones((9, 64, 3)), labels=np.arange(9)), r"shape \(9, 64, 3\)"),
    "c.mat": (mat(title="a walk", rate=50), "no vector or matrix"),
    "d.npy": (npy(np.ones((9, 64, 3))), r"shape \(9, 64, 3\)"),
    "e.npy": (npy(np.array([{}, []], object)), "pickled"),
    "f.dat": (bytes(range(256)) * 9, "binary file"),
    "g.log": ("12:00:01 INFO battery 87 rssi -60 packets 12\n" * 50, "no x, y and z"),
    "h.log": ("calibrating x y z\n" + "12:00:01 INFO all is well\n" * 50, "no x, y and z"),
    "i.log": ("2024-03-01 12:00:01,123 WARNING The battery is low.\n" * 50, "no columns"),
}


@pytest.mark.parametrize("name", _NO_TABLES)
def test_what_is_no_table_is_refused_alone_and_named_beside_others(name, walk, table, read):
    content, cause = _NO_TABLES[name]
    with pytest.raises(HarlabError, match=f"{name}: .*{cause}"):
        read(content, name)
    recording = read({name: content, "walk.csv": table("t,x,y,z", walk.time, walk.acceleration)})
    assert f"{name} left out, as no acceleration was found there" in recording.found.notes


@pytest.mark.parametrize("kept", [20, 100, 150, 3000])
def test_a_truncated_array_is_damaged(kept, walk, read):
    for name, content in {"a.npy": npy(walk.metric), "a.mat": mat(acc=walk.metric.T**3)}.items():
        with pytest.raises(HarlabError, match="damaged"):
            read(content[: min(kept, len(content) - 20)], name, rate=50)


@pytest.mark.parametrize("columns", ["2,3", "2,2,3", 234, "xyz", [2, "2", 3]])
def test_columns_are_three(columns):
    with pytest.raises(HarlabError, match="three different columns"):
        ReadOptions(columns=columns)
