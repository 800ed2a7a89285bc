"""Empatica's skin thermometers, in simulated files."""

from datetime import datetime

import numpy as np
import pytest
from recordings.device_files import empatica_avro, zipped

START = 1709546400


@pytest.fixture
def e4(walk, table):
    def files(start=f"{START}.000000", readings=("382.21", "31.5", "32.25"), end="\n"):
        head = f"{start}, {start}, {start}\n32.000000, 32.000000, 32.000000"
        counts = (walk.acceleration * 64).round().astype(int)
        lines = end.join([start, "4.000000", *readings, ""])
        return {"ACC.csv": table(head, counts), "TEMP.csv": lines, "EDA.csv": lines}

    return files


def readings_of(recording):
    return list(zip(recording.skin.time.round(3), recording.skin.values, strict=True))


def test_an_embraceplus(walk, read):
    content = empatica_avro(walk.acceleration, datetime(2024, 3, 5), 50, celsius=[33.5, 24.25])
    assert readings_of(read(content, "a.avro")) == [(1, 33.5), (2, 24.25)]


@pytest.mark.parametrize(
    "form",
    [
        {},
        {"start": "2024-03-04 10:00:00"},
        {"readings": ['"382,21"', "31,5", "32,25"], "end": "\r\n"},
    ],
)
def test_an_e4_in_a_folder_or_a_zip(form, e4, read):
    for recording in (read(e4(**form)), read(zipped(e4(**form)), "a.zip")):
        assert readings_of(recording) == [(0.25, 31.5), (0.5, 32.25)] and recording.lacks_zone
        assert "TEMP" not in " ".join(recording.found.notes)


def test_each_table_of_an_embraceplus_has_its_own(walk, table, read_all):
    files = {}
    for number in (1, 2):
        time = (START + 100 * number + walk.time) * 1e6
        rows = table("unix_timestamp,x,y,z", time.astype(int), walk.acceleration)
        files[f"accelerometer_{number}.csv"] = rows
        files[f"temperature_{number}.csv"] = f"unix_timestamp,temperature\n{time[50]:.0f},3{number}"
    assert list(map(readings_of, read_all(files))) == [[(1, 31)], [(1, 32)]]


def test_a_thermometer_of_the_air_or_the_case_is_not_the_skins(walk, table, read):
    time, celsius = START + walk.time, np.full(500, 21.0)
    motion = table("time,x,y,z,temperature", time, walk.acceleration, celsius)
    air = table("Time (s),Temperature (°C)", time, celsius)
    recording = read({"Accelerometer.csv": motion, "Temperature.csv": air})
    assert recording.skin is None and "Temperature.csv left out" in recording.found.notes[0]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("", None),
        (
            f"31,{START + 1}000000.0\nNA,{START + 2}000000\n32.5,{START + 3}000000",
            [(1, 31), (3, 32.5)],
        ),
    ],
)
def test_a_table_of_temperatures_that_is_empty_or_was_edited(rows, expected, walk, table, read):
    motion = table("time,x,y,z", START + walk.time, walk.acceleration)
    edited = f"Participant 1\nTemperature,Unix timestamp\n{rows}"
    recording = read({"accelerometer.csv": motion, "temperature.csv": edited})
    assert (recording.skin and readings_of(recording)) == expected
