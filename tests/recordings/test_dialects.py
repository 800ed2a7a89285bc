"""The same walk, as each app writes it, reads as the same numbers."""

import gzip
import io
import json
from datetime import UTC, datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from recordings.device_files import zipped

from harlab.conventions import STANDARD_GRAVITY as G
from harlab.errors import HarlabError
from harlab.recordings.labels import LabelColumns

START = datetime(2024, 3, 15, 14, 5, 2)
UNIX = int(START.replace(tzinfo=UTC).timestamp())
PHYPHOX = '"Time (s)","{0} x ({1})","{0} y ({1})","{0} z ({1})"'
ACTIGRAPH = (
    "------------ Data File Created By ActiGraph GT3X+ date format {} at 50 Hz -----------\n"
    "Serial Number: 0\nStart Time 14:05:02\nStart Date 04/03/2024\n"
    "Epoch Period (hh:mm:ss) 00:00:00\nDownload Time 15:00:00\nDownload Date 05/03/2024\n"
    "Current Memory Address: 0\nCurrent Battery Voltage: 4.1     Mode = 12\n----------\n"
)


def stamps(walk, spelling):
    moments = (START + timedelta(seconds=each) for each in walk.time)
    return [m.strftime(spelling.replace("%3", f"{m.microsecond // 1000:03}")) for m in moments]


@pytest.mark.parametrize(
    ("header", "scale"),
    [
        ("time,x,y,z", 1),
        ("T,X,Y,Z", G),
        ("t,ax,ay,az", 1000),
        ("timestamp,accX,accY,accZ", G),
        ("Time (s),X (m/s^2),Y (m/s^2),Z (m/s^2)", G),
        ("time[s],x-axis[m/s^2],y-axis[m/s^2],z-axis[m/s^2]", G),
        ("time_s,acc_x_g,acc_y_g,acc_z_g", 1),
        ("Zeit (s),Beschleunigung x (m/s²),Beschleunigung y (m/s²),Beschleunigung z (m/s²)", G),
        ("Temps (s),Accélération x (m/s²),Accélération y (m/s²),Accélération z (m/s²)", G),
        ("time,gFx,gFy,gFz", 1),
        ("Sekunden,x,y,z", 1),
        ("timestamp,double_values_0,double_values_1,double_values_2", G),
        ("t,values[0],values[1],values[2]", G),
        ("#timestamp,a_RS_S_x [m s^-2],a_RS_S_y [m s^-2],a_RS_S_z [m s^-2]", G),
        (";Headers, time,Ax,Ay,Az", 1),
        ("", 1),
    ],
)
def test_plain_tables(header, scale, walk, table, read, assert_is_walk):
    assert_is_walk(read(table(header, walk.time, walk.acceleration * scale)))


@pytest.mark.parametrize("ticks", [1, 10**3, 10**6, 10**9])
@pytest.mark.parametrize("origin", [0, 1500, UNIX])
def test_the_unit_and_origin_of_time_are_found(ticks, origin, walk, table, read, assert_is_walk):
    recording = read(table("time,x,y,z", (origin + walk.time) * ticks, walk.acceleration))
    assert_is_walk(recording)
    assert recording.start == (START.replace(tzinfo=UTC) if origin == UNIX else None)


@pytest.mark.parametrize(
    ("spelling", "start"),
    [
        ("%Y-%m-%d %H:%M:%S.%f", "2024-03-15T14:05:02"),
        ("%Y-%m-%dT%H:%M:%S.%3+05:30", "2024-03-15T14:05:02+05:30"),
        ("%Y-%m-%dT%H:%M:%S.%3Z", "2024-03-15T14:05:02+00:00"),
        ("%Y/%m/%d %H:%M:%S:%3", "2024-03-15T14:05:02"),
        ("%d.%m.%Y %H:%M:%S.%3", "2024-03-15T14:05:02"),
        ("%m/%d/%y %I:%M:%S.%3 %p", "2024-03-15T14:05:02"),
        ("%Y-%m-%dT%H.%M.%S.%3", "2024-03-15T14:05:02"),
        ("%d %b %Y %H:%M:%S.%3", "2024-03-15T14:05:02"),
        ("%d/%m/%Y %H:%M:%S", "2024-03-15T14:05:02"),
        ("%H:%M:%S:%3", None),
        ("%M:%S.%3", None),
        ("0 days %H:%M:%S.%f", None),
    ],
)
def test_written_times(spelling, start, walk, table, read, assert_is_walk):
    recording = read(table("time,x,y,z", stamps(walk, spelling), walk.acceleration))
    assert_is_walk(recording)
    assert (recording.start and recording.start.isoformat()) == start


@pytest.mark.parametrize("stem", ["gravity_on", "location 2", "girl", "acc_gyro", "orienteering"])
def test_an_everyday_file_name_names_no_sensor(stem, walk, table, read, assert_is_walk):
    assert_is_walk(read(table("t,x,y,z", walk.time, walk.metric), f"{stem}.csv"))


def test_date_and_time_in_two_columns(walk, table, read, assert_is_walk):
    written = stamps(walk, "%Y-%m-%d,%H:%M:%S.%3")
    recording = read(table("Date,Time,x,y,z", written, walk.acceleration))
    assert_is_walk(recording)
    assert recording.start == START


def test_an_ambiguous_date_is_not_guessed(walk, table, read):
    text = table("time,x,y,z", stamps(walk, "01/02/2024 %H:%M:%S.%3"), walk.acceleration)
    assert read(text).start is None
    assert "--date-order" in read(text).found.notes[0]
    assert read(text, date_order="dmy").start.month == 2
    assert read(text, date_order="mdy").start.month == 1


@pytest.mark.parametrize(("spelling", "day"), [("%m/%d/%Y %H:%M:%S.%f", 3), ("%H:%M:%S.%f", None)])
def test_midnight(spelling, day, walk, table, read, assert_is_walk):
    late = datetime(2024, 2, 3, 23, 59, 55)
    written = [(late + timedelta(seconds=each)).strftime(spelling) for each in walk.time]
    recording = read(table("time,x,y,z", written, walk.acceleration))
    assert_is_walk(recording)
    assert (recording.start and recording.start.day) == day


def test_phyphox_zip_with_a_gyroscope_on_its_own_clock(walk, table, read, assert_is_walk):
    fine = np.arange(-3, 1300) / 125
    rotation = np.cos(2 * np.pi * fine[:, None] + np.arange(3) / 2) * 0.5
    members = {
        "Accelerometer.csv": table(PHYPHOX.format("Acceleration", "m/s^2"), walk.time, walk.metric),
        "Gyroscope.csv": table(PHYPHOX.format("Gyroscope", "rad/s"), fine, rotation),
        "Location.csv": "Time (s),Latitude (°)\n",
        "meta/device.csv": "property,value\nversion,1\n",
        "__MACOSX/._Accelerometer.csv": "\0\5\26",
    }
    assert_is_walk(read(zipped(members), "export.zip"), gyroscope=True)


def test_phyphox_pauses_are_restored(walk, table, read):
    events = (
        "event,experiment time,system time,system time text\n"
        f"START,0.0E0,{UNIX},2024-03-15 15:05:02.000 UTC+01:00\n"
        f"PAUSE,5.0E0,{UNIX + 5},\nSTART,5.0E0,{UNIX + 65},\n"
    )
    data = table(PHYPHOX.format("Acceleration", "m/s^2"), walk.time, walk.metric)
    recording = read({"Raw Data.csv": data, "meta/time.csv": events})
    np.testing.assert_allclose(recording.time, walk.time + 60 * (walk.time >= 5))
    assert recording.start.isoformat() == "2024-03-15T15:05:02+01:00"


def test_bare_axes_may_lack_gravity(walk, table, read, assert_is_walk):
    text = table("Time (s),X (m/s^2),Y (m/s^2),Z (m/s^2)", walk.time, walk.linear * G)
    assert_is_walk(read(text), gravity=False)


@pytest.mark.parametrize(
    ("platform", "members"),
    [
        ("android,false", {"TotalAcceleration": ("acceleration", G), "Gravity": None}),
        ("ios,false", {"Gravity": ("gravity", -G)}),
        ("ios,false", {"AccelerometerUncalibrated": ("acceleration", -1), "Gravity": None}),
        ("ios,true", {"AccelerometerUncalibrated": ("acceleration", G)}),
    ],
)
def test_sensor_logger(platform, members, walk, table, read, assert_is_walk):
    def member(signal, scale):
        nanoseconds = UNIX * 10**9 + np.arange(500) * 20_000_000
        values = getattr(walk, signal)[:, ::-1] * scale
        return table("time,seconds_elapsed,z,y,x", nanoseconds, walk.time, values)

    members = members | {
        "Accelerometer": ("linear", -G if platform == "ios,false" else G),
        "Gyroscope": ("rotation", 1),
        "Magnetometer": ("gravity", 45),
    }
    files = {f"{name}.csv": member(*how) if how else "" for name, how in members.items()}
    files["Metadata.csv"] = f"platform,standardisation,recording timezone\n{platform},Asia/Tokyo"
    recording = read(zipped(files), "export.zip")
    assert_is_walk(recording, gyroscope=True)
    assert recording.start.isoformat() == "2024-03-15T23:05:02+09:00"


def test_physics_toolbox_with_a_stale_first_row(walk, table, read, assert_is_walk):
    header = "\ntime,gFx,gFy,gFz,ax,ay,az,wx,wy,wz,\n,0,0,1,0,0,0,0,0,0,\n0.1,0,0,1,0,0,0,0,0,0,"
    blocks = walk.time + 60, walk.acceleration, walk.linear * G, walk.rotation, [""] * 500
    assert_is_walk(read(table(header, *blocks)), gyroscope=True)


@pytest.mark.parametrize("case", [str, str.upper])
def test_sensorlog(case, walk, table, read, assert_is_walk):
    names = ["loggingTime(txt)", "accelerometerTimestamp_sinceReboot(s)"]
    for name in ("motionUserAcceleration{}(G)", "accelerometerAcceleration{}(G)"):
        names += map(name.format, "XYZ")
    names += map("gyroRotation{}(rad/s)".format, "XYZ")
    clocks = stamps(walk, "%Y-%m-%dT%H:%M:%S.%3+02:00"), walk.time + 21571
    signals = -walk.linear, -walk.acceleration, walk.rotation
    recording = read(table(case(",".join(names)), *clocks, *signals))
    assert_is_walk(recording, gyroscope=True)
    assert recording.start.isoformat() == "2024-03-15T14:05:02+02:00"


def test_androsensor_with_only_linear_acceleration_and_gravity(walk, table, read, assert_is_walk):
    names = [f"{s} {axis} (m/s²)" for s in ("GRAVITY", "LINEAR ACCELERATION") for axis in "XYZ"]
    header = ",".join([*names, "Time since start in ms ", "YYYY-MO-DD HH-MI-SS_SSS"])
    clocks = walk.time * 1000 + 22, stamps(walk, "%Y-%m-%d %H:%M:%S:%3")
    text = table(header, walk.gravity * G, walk.linear * G, *clocks)
    recording = read(("sep=;\n" + text.replace(",", ";")).encode("cp1252"))
    assert_is_walk(recording)
    assert recording.start == START


@pytest.mark.parametrize(("order", "month"), [("M/d/yyyy", 4), ("dd/MM/yyyy", 3)])
@pytest.mark.parametrize("layout", ["stamped", "named", "bare"])
def test_actigraph(order, month, layout, walk, table, read, assert_is_walk):
    header = "" if layout == "bare" else "Accelerometer X,Accelerometer Y,Accelerometer Z"
    text = table(header, walk.acceleration)
    if layout == "stamped":
        written = stamps(walk, "04/03/2024 %H:%M:%S.%3")
        text = table(f"Timestamp,{header}", written, walk.acceleration)
    recording = read(gzip.compress((ACTIGRAPH.format(order) + text).encode()), "raw.csv.gz")
    assert_is_walk(recording)
    assert recording.start == datetime(2024, month, 7 - month, 14, 5, 2)


def test_zeros_of_a_sleeping_logger_are_a_gap(walk, table, read):
    awake = (walk.time < 4) | (walk.time >= 6)
    recording = read(table("x,y,z", walk.acceleration * awake[:, None]), rate=50)
    np.testing.assert_allclose(recording.time, walk.time[awake])


def test_geneactiv(walk, table, read, assert_is_walk):
    preamble = "Device Type,GENEActiv\0\0\nTime Zone,GMT -04\nSensor type,MEMS accelerometer x-axis"
    written, others = stamps(walk, "%Y-%m-%d %H:%M:%S:%3"), [[0, 0, 30.5]] * 500
    recording = read(table(preamble + "\n" * 97, written, walk.acceleration, others))
    assert_is_walk(recording)
    assert recording.start.isoformat() == "2024-03-15T14:05:02-04:00"


def test_seven_columns_without_a_header(walk, table, read, assert_is_walk):
    written, degrees = stamps(walk, "%Y-%m-%d %H:%M:%S.%3"), np.degrees(walk.rotation * 4)
    recording = read(table("", written, walk.acceleration, degrees))
    np.testing.assert_allclose(
        recording.values, np.c_[walk.acceleration, walk.rotation * 4], atol=1e-4
    )
    assert_is_walk(read(table("", written, walk.acceleration, [[300, 25.5, 98]] * 500)))
    gyroscope_first = table("", written, walk.rotation, walk.metric)
    with pytest.raises(HarlabError, match="give --columns"):
        read(gyroscope_first)
    assert_is_walk(read(gyroscope_first, columns=[5, 6, 7]))


def test_named_columns_among_words_without_a_header(walk, table, read, assert_is_walk):
    text = table("", [[33, "Jogging"]] * 500, walk.time, walk.metric).replace("\n", ";\n")[2:]
    with pytest.raises(HarlabError, match="--columns"):
        read(text)
    assert_is_walk(read(text, columns=[4, 5, 6], time_column=3))


def test_xsens_free_acceleration(walk, table, read, assert_is_walk):
    header = "PacketCounter,SampleTimeFine,FreeAcc_X,FreeAcc_Y,FreeAcc_Z"
    rows = np.arange(500)
    assert_is_walk(
        read(table(header, rows, 3 * 10**9 + rows * 20_000, walk.linear * G)), gravity=False
    )


def test_respeck(walk, table, read, assert_is_walk):
    header = "# Sensor type: Respeck\n,timestamp,accel_x,accel_y,accel_z,gyro_x,gyro_y,gyro_z"
    rows = np.arange(500)
    text = table(header, rows, 1697605965 + rows * 20, walk.acceleration, np.degrees(walk.rotation))
    recording = read(text)
    assert_is_walk(recording, gyroscope=True)
    assert recording.start is None


def test_a_swinging_thigh_still_has_gravity(walk, table, read):
    swing = walk.gravity * 0.65 + walk.linear * 7
    header = "timestamp,accel_x,accel_y,accel_z,gyro_x,gyro_y,gyro_z"
    found = read(table(header, walk.time * 1000, swing, walk.rotation)).found
    assert (found.units, found.has_gravity) == ("g", True)


@pytest.mark.parametrize("suffix", ["xlsx", "parquet"])
def test_workbooks_and_parquet(suffix, walk, read, assert_is_walk):
    frame = pd.DataFrame(walk.metric, columns=list("xyz"))
    frame["time"] = START + pd.to_timedelta(np.arange(500) * 20, "ms")
    buffer = io.BytesIO()
    frame.to_excel(buffer) if suffix == "xlsx" else frame.to_parquet(buffer)
    recording = read(buffer.getvalue(), f"walk.{suffix}")
    assert_is_walk(recording)
    assert recording.start == START


def test_every_finding_can_be_overridden(walk, table, read, assert_is_walk):
    signals = -walk.acceleration * 1000, np.degrees(walk.rotation)
    text = table("p,q,r,u,v,w,clock", *signals, walk.time / 60 * 1000)
    flags = {"columns": list("pqr"), "gyro_columns": [4, 5, 6], "units": "mg", "sign": "ios"}
    recording = read(text, **flags, gyro_units="deg/s", rate=50, gravity="included")
    assert_is_walk(recording, gyroscope=True)
    slow = read(text, **flags, time_column="clock", time_unit="s", gravity="removed", rate=25)
    assert (slow.time[-1], slow.found.has_gravity) == (499 / 25, False)
    assert "--gyro-units" in slow.found.notes[0]
    assert not slow.values[:, 3:].any()


def test_splitting_by_people_whose_clocks_restart(walk, table, read_all):
    people = np.repeat(["07", "b"], 500)
    activities = np.tile(np.where(walk.time < 4, "walk", "run"), 2)
    values = np.vstack([walk.acceleration, -walk.acceleration])
    text = table("person,activity,time,x,y,z", people, activities, np.tile(walk.time, 2), values)
    one, other = read_all(text, labels=LabelColumns(["person"], ["activity"]))
    for person, each in (("07", one), ("b", other)):
        cells = [tuple(each.labels.cells[code].values()) for code in each.labels.codes]
        assert cells == [(person, "walk")] * 200 + [(person, "run")] * 300
    np.testing.assert_allclose(other.values[:, :3], values[500:], atol=1e-5)


def test_a_person_of_one_row_is_told(walk, table, read):
    text = table("who,t,x,y,z", ["a"] * 499 + ["b"], walk.time, walk.metric)
    assert "1 row left out" in read(text, labels=LabelColumns(["who"])).found.notes[0]


def headings(*spellings):
    """`#` stands for the axis, and `%` for its index."""
    names = (s.replace("#", a).replace("%", str(i)) for s in spellings for i, a in enumerate("xyz"))
    return ",".join(["t", *names])


@pytest.mark.parametrize(
    "spellings",
    [
        *("acc_# #g", "#a #g", "# #g", "# g#", "#_a #_g", "Ac# Gy#", "imu_a# imu_g#"),
        *("acc_# ang_vel_#", "acc_# rotRate_#", "a# ω#", "hipacc# hipgyro#", "ACC_% GYRO_%"),
    ],
)
def test_spellings_of_a_gyroscope(spellings, walk, table, read, assert_is_walk):
    text = table(headings(*spellings.split()), walk.time, walk.metric, walk.rotation)
    assert_is_walk(read(text, gyro_units="rad/s"), gyroscope=True)
    assert "give --gyro-units" in read(text).found.notes[0]


@pytest.mark.parametrize("signal", ["acceleration", "gravity"])
@pytest.mark.parametrize("spellings", ["acc_# #g", "# #g", "acc_# #_g"])
def test_acceleration_in_g_is_no_gyroscope(signal, spellings, walk, table, read, assert_is_walk):
    text = table(headings(*spellings.split()), walk.time, walk.metric, getattr(walk, signal))
    assert_is_walk(read(text, gyro_units="rad/s"))
    assert_is_walk(read(table(headings("#g"), walk.time, walk.acceleration)))


def edge_impulse(walk, **changes):
    units = {"acc": "m/s2", "gyr": "deg/s"}
    sensors = [{"name": name + a, "units": unit} for name, unit in units.items() for a in "XYZ"]
    payload = {
        "interval_ms": 20,
        "sensors": [*sensors, {"name": "light", "units": "N/A"}],
        "values": np.c_[walk.metric, np.degrees(walk.rotation), walk.time].tolist(),
    }
    return json.dumps({"protected": {"ver": "v1"}, "signature": "0", "payload": payload | changes})


def test_edge_impulse(walk, table, read, assert_is_walk):
    sound = edge_impulse(walk, sensors=[{"name": "audio", "units": "wav"}], values=[3, -1, 4])
    assert_is_walk(read(edge_impulse(walk), "walk.1.json"), gyroscope=True)
    assert_is_walk(read({"walk.1.json": edge_impulse(walk), "word.1.json": sound}), gyroscope=True)
    assert_is_walk(read(table("timestamp,accX,accY,accZ", np.arange(500) * 20, walk.metric)))


@pytest.mark.parametrize("change", [{"interval_ms": None}, {"sensors": ["accX"]}, {"values": None}])
def test_edge_impulses_payload_must_be_whole(change, walk, read):
    with pytest.raises(HarlabError, match="its payload needs"):
        read(edge_impulse(walk, **change), "walk.1.json")
