"""Sensors and devices that share a table or a folder are told apart."""

import io
import json
from datetime import datetime, timedelta

import numpy as np
import pytest

from harlab.conventions import STANDARD_GRAVITY as G
from harlab.errors import HarlabError
from harlab.recordings import read_live

UNIX_MS = 1709632800000 + np.arange(500) * 20


def in_turns(*texts):
    header, *rows = zip(*(text.splitlines() for text in texts), strict=True)
    return "\n".join([header[0], *(row for turn in rows for row in turn)])


def in_blocks(first, *others):
    return first + "".join(text.partition("\n")[2] for text in others)


@pytest.fixture
def two_devices(walk, table):
    def text(join, column, names, time=UNIX_MS):
        header = f"time,{column},AccX(g),AccY(g),AccZ(g)"
        one = table(header, time, [names[0]] * 500, walk.acceleration)
        return join(one, table(header, time + 7, [names[1]] * 500, -walk.acceleration))

    return text


@pytest.mark.parametrize(
    ("join", "column", "names"),
    [
        (in_turns, "DeviceName", ["WT1(aa:01)", "WT1(aa:02)"]),
        (in_blocks, "device_id", ["phone", "watch"]),
        (in_blocks, "mac_id", ["aa", "bb"]),
        (in_turns, "sensor", [1, 2]),
        (in_turns, "id", [7, 8]),
        (in_turns, "Gerät", ["A", "M"]),
    ],
)
def test_two_devices(join, column, names, two_devices, walk, read_all, read, assert_is_walk):
    text = two_devices(join, column, names)
    first, second = read_all(text)
    assert_is_walk(first)
    np.testing.assert_allclose(second.values[:, :3], -walk.acceleration, atol=1e-5)
    assert second.start - first.start == timedelta(milliseconds=7)
    assert f"{column} {names[1]} is one of 2 devices" in second.found.notes[0]
    assert np.array_equal(read(text, device=names[1]).values, second.values)


def test_two_devices_without_dates_must_be_chosen_from(two_devices, read, assert_is_walk):
    text = two_devices(in_turns, "node", ["left", "right"], np.arange(500) * 20)
    with pytest.raises(HarlabError, match=r"node left and node right.*--device"):
        read(text)
    with pytest.raises(HarlabError, match="no device 'hip', only left and right"):
        read(text, device="hip")
    assert_is_walk(read(text, device="Left"))
    with pytest.raises(HarlabError, match="left and right"):
        list(read_live(io.BytesIO(text.encode())))


def test_rows_that_alternate_unmarked_are_refused(walk, table, read):
    one = table("t,x,y,z", walk.time, walk.metric)
    with pytest.raises(HarlabError, match="alternate"):
        read(in_turns(one, table("t,x,y,z", walk.time + 0.01, walk.rotation)), units="m/s2")


def test_a_label_is_no_device(walk, table, read, assert_is_walk):
    labels = np.where(walk.time % 1 < 0.6, "stance", "swing")
    assert_is_walk(read(table("t,type,x,y,z", walk.time, labels, walk.acceleration)))


@pytest.mark.parametrize("join", [in_turns, in_blocks])
@pytest.mark.parametrize(
    ("column", "names"),
    [
        ("sensor", ["MAG", "GYRO", "ACC"]),
        ("kind", ["TYPE_MAGNETIC_FIELD", "TYPE_GYROSCOPE", "TYPE_ACCELEROMETER"]),
        ("sensor_type", ["M", "G", "A"]),
        ("Sensor Name", ["Light", "BMI160 Gyroscope", "BMI160 Accelerometer"]),
    ],
)
def test_a_sensor_in_each_row(join, column, names, walk, table, read, assert_is_walk):
    signals = walk.gravity * 45, walk.rotation, walk.metric
    texts = [
        table(f"timestamp,{column},x,y,z", UNIX_MS, [name] * 500, values)
        for name, values in zip(names, signals, strict=True)
    ]
    texts[2] = texts[2].replace(f"80,{names[2]},", f"80,{names[2].lower()},", 1)
    recording = read(join(*texts), gyro_units="rad/s")
    assert_is_walk(recording, gyroscope=True)
    assert recording.found.notes == (f"rows of {names[0]} left out",)


def test_a_gyroscope_stays_with_its_own_accelerometer(walk, table, read, assert_is_walk):
    sensors = [f"{place}_{each}" for place in ("ankle", "wrist") for each in ("acc", "gyro")]
    header = ",".join(["t", *(f"{sensor}_{axis}" for sensor in sensors for axis in "xyz")])
    text = table(header, walk.time, -walk.metric, -walk.rotation, walk.metric, walk.rotation)
    with pytest.raises(HarlabError, match="ankle_acc_x and wrist_acc_x"):
        read(text)
    for choice in ({"columns": [8, 9, 10]}, {"device": "wrist"}):
        recording = read(text, gyro_units="rad/s", **choice)
        assert_is_walk(recording, gyroscope=True)
        assert "ankle_acc_x left out" in recording.found.notes[0]


def test_of_two_ranges_the_wide_one_is_read(walk, table, read, assert_is_walk):
    names = ",".join(f"S_01_Accel_{kind}_{axis}_CAL" for kind in ("LN", "WR") for axis in "XYZ")
    header = f"S_01_Timestamp_Unix_CAL,{names}\nms" + ",m/(s^2)" * 6
    recording = read(table(header, UNIX_MS, walk.metric.clip(-8, 8), walk.metric))
    assert_is_walk(recording)
    assert "S_01_Accel_LN_X_CAL (m/(s^2)) left out" in recording.found.notes[0]


@pytest.mark.parametrize(
    "names",
    [
        ("w_2024_Accelerometer_50.000Hz.csv", "w_2024_Gyroscope_25.000Hz.csv"),
        ("accelerometer/2024-03-05 10_00.csv", "gyro/2024-03-05 10_00.csv"),
        ("H10_ACC.txt", "H10_GYRO.txt"),
        ("acc1.csv", "gyr1.csv"),
    ],
)
def test_a_table_for_each_sensor(names, walk, table, read, assert_is_walk):
    signals = walk.acceleration, walk.rotation
    texts = (table("time,x,y,z", UNIX_MS, each) for each in signals)
    recording = read(dict(zip(names, texts, strict=True)), gyro_units="rad/s")
    assert_is_walk(recording, gyroscope=True)
    assert recording.source.endswith(names[0])


def test_tables_of_one_sensor_are_recordings_of_their_own(walk, table, read_all):
    names = ["acc_25Hz.csv", "acc_50Hz.csv", "acc_gyro.csv"]
    recordings = read_all(dict.fromkeys(names, table("t,x,y,z", walk.time, walk.metric)))
    assert [each.source.rpartition("/")[2] for each in recordings] == names


def test_tables_that_begin_on_different_days_are_aligned(walk, table, read, assert_is_walk):
    def text(time, values):
        return table(
            "time,x,y,z", [datetime(2024, 3, 5) + timedelta(seconds=s + 1e-6) for s in time], values
        )

    rotation = text(np.r_[-0.02, walk.time], np.vstack([[0, 0, 0], walk.rotation]))
    files = {"acc.csv": text(walk.time, walk.metric), "gyro.csv": rotation}
    assert_is_walk(read(files, gyro_units="rad/s"), gyroscope=True)


def test_other_tables_are_named_and_no_fault(walk, table, read, assert_is_walk):
    files = {
        "a.csv": table("t,gyro_x,gyro_y,gyro_z", walk.time, walk.rotation),
        "b_acc.csv": table("t,x,y,z", walk.time, walk.metric),
        "b_gyro.csv": table("t,x,y,z", ["?"] * 500, walk.rotation),
        "c_magnetometer.csv": table("t,x,y,z", walk.time, walk.gravity * 45),
        "settings.json": '{"rate": 50}',
    }
    recording = read(files)
    assert_is_walk(recording)
    assert recording.found.notes[0].startswith("b_gyro left out: cannot read the time")
    assert recording.found.notes[1].startswith("a.csv and c_magnetometer.csv left out")


def test_a_phone_with_a_watch(walk, table, read, assert_is_walk):
    def text(values):
        return table("time,seconds_elapsed,x,y,z", UNIX_MS, walk.time, values)

    files = {
        "Metadata.csv": "platform\nandroid",
        "Location.csv": "time,latitude\n1,2",
        "TotalAcceleration.csv": text(-walk.metric),
        "WatchAccelerometer.csv": text(walk.linear * G),
        "WatchGravity.csv": text(walk.gravity * G),
    }
    assert read(files).found.notes == (
        "WatchAccelerometer left out, as of another device: choose with --device",
        "Location left out, as no acceleration was found there",
    )
    assert_is_walk(read(files, device="watch"))
    assert_is_walk(read(files | {"TotalAcceleration.csv": ""}))


@pytest.mark.parametrize("name", ["MagneticField", "Orientation", "rotation", "rotation_vector"])
def test_a_table_of_another_sensor_is_named(name, walk, table, read, assert_is_walk):
    signals = {"Acceleration": walk.metric, "AngularVelocity": walk.rotation, name: walk.gravity}
    files = {f"{stem}.csv": table("t,x,y,z", walk.time, each) for stem, each in signals.items()}
    recording = read(files, gyro_units="rad/s")
    assert_is_walk(recording, gyroscope=True)
    assert recording.found.notes[0].startswith(name)


def test_a_device_is_chosen_by_the_name_of_its_file(walk, table, read, assert_is_walk):
    signals = {"phone_acc.csv": -walk.metric, "watch_acc.csv": walk.metric}
    files = {name: table("t,x,y,z", UNIX_MS, each) for name, each in signals.items()}
    recording = read(files, device="watch")
    assert_is_walk(recording)
    assert recording.found.notes == ("phone_acc.csv left out, as of another device",)


@pytest.mark.parametrize(
    ("header", "columns"), [("", None), ("", [3, 4, 5]), ("time,kind,v1,v2,v3", [3, 4, 5])]
)
def test_sensors_in_rows_without_known_names(header, columns, walk, table, read, assert_is_walk):
    signals = {"ACC": walk.metric, "GYR": walk.rotation}
    text = in_turns(*(table(header, UNIX_MS, [k] * 500, each) for k, each in signals.items()))
    assert_is_walk(read(text, columns=columns, gyro_units="rad/s"), gyroscope=True)


def test_sensors_with_more_or_fewer_values(walk, table, read, assert_is_walk):
    signals = {"ACC": walk.metric, "LIGHT": walk.time, "ROT": np.c_[walk.gravity, walk.time]}
    texts = (table("t,sensor,x,y,z", UNIX_MS, [k] * 500, each) for k, each in signals.items())
    recording = read(in_turns(*texts))
    assert_is_walk(recording)
    assert recording.found.notes == ("rows of LIGHT and ROT left out",)


@pytest.mark.parametrize("form", ["list", "lines", "lists by sensor"])
def test_json(form, walk, read, assert_is_walk):
    signals = {"Accelerometer": walk.linear * G, "Gravity": walk.gravity * G}
    lists = {
        sensor: [
            {"time": f"{ms}000000", "seconds_elapsed": s, **dict(zip("xyz", row, strict=True))}
            for ms, s, row in zip(UNIX_MS, walk.time, values, strict=True)
        ]
        for sensor, values in signals.items()
    }
    rows = [{"sensor": sensor} | row for sensor, rows in lists.items() for row in rows]
    rows.append({"sensor": "Metadata", "platform": "android", "recording timezone": "Asia/Tokyo"})
    content = {
        "list": json.dumps(rows, indent=1),
        "lines": "\n".join(map(json.dumps, rows)),
        "lists by sensor": json.dumps(lists),
    }
    recording = read({"walk.json": content[form]})
    assert_is_walk(recording)
    assert recording.start.hour == (10 if form == "lists by sensor" else 19)
