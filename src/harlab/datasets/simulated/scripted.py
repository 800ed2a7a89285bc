"""Simulated archives of the data sets of scripted activities."""

import numpy as np
import pandas as pd

from harlab.conventions import STANDARD_GRAVITY
from harlab.datasets import motionsense, pdiot, selfback, uci_har, wisdm2019
from harlab.datasets.simulated.archives import Members, csv_of, zipped
from harlab.datasets.simulated.motion import BREATHING, GAITS, simulate, traits_of


def _wisdm(people: range, seconds: float) -> Members:
    lines: list[str] = []
    for person in people:
        for activity in motionsense.ACTIVITIES.values():
            for x, y, z in simulate(activity, person, 20, seconds)[:, :3] * STANDARD_GRAVITY:
                nanoseconds = (len(lines) + 1) * 50_000_000
                lines.append(f"{person},{activity.title()},{nanoseconds},{x:.2f},{y:.2f},{z:.2f};")
    yield "WISDM_ar_v1.1/WISDM_ar_v1.1_raw.txt", "\n".join(lines)


def _motionsense(people: range, seconds: float) -> Members:
    sensors = ("gravity", "rotationRate", "userAcceleration")
    columns = [f"{sensor}.{axis}" for sensor in sensors for axis in "xyz"]
    columns += ["attitude.roll", "attitude.pitch", "attitude.yaw"]
    for person in people:
        for trial, (code, activity) in enumerate(motionsense.ACTIVITIES.items(), 1):
            values = simulate(activity, 100 + person, motionsense.RATE, seconds)
            gravity = np.broadcast_to(-values[:, :3].mean(0), (len(values), 3))
            x, y, z = gravity.T
            attitude = np.c_[np.arctan2(x, -z), np.arctan2(-y, np.hypot(x, z)), np.zeros_like(x)]
            table = np.hstack([gravity, values[:, 3:], -values[:, :3] - gravity, attitude]).round(5)
            name = f"A_DeviceMotion_data/{code}_{trial}/sub_{person}.csv"
            yield name, csv_of(pd.DataFrame(table, columns=columns))


def _uci_har(people: range, seconds: float) -> Members:
    labels = []
    for person in people:
        activities = uci_har.ACTIVITIES.values()
        parts = [simulate(each, 200 + person, uci_har.RATE, seconds) for each in activities]
        length = len(parts[0])
        for place, code in enumerate(uci_har.ACTIVITIES):
            labels.append(f"{person} {person} {code} {place * length + 1} {(place + 1) * length}")
        for sensor, values in zip(("acc", "gyro"), np.hsplit(np.vstack(parts), 2), strict=True):
            text = csv_of(pd.DataFrame(values.round(5)), sep=" ", header=False, index=False)
            yield f"RawData/{sensor}_exp{person:02d}_user{person:02d}.txt", text
    yield "RawData/labels.txt", "\n".join(labels)


def _pdiot(people: range, seconds: float) -> Members:
    for person in people:
        for code, activity in pdiot.ACTIVITIES.items():
            files = [("thingy", "normal"), ("respeck", "normal")]
            if activity not in GAITS:
                files += [("respeck", kind) for kind in BREATHING if kind != "normal"]
            for device, breathing in files:
                body = person + (300 if device == "thingy" else 400)
                values = simulate(f"{activity}/{breathing}", body, pdiot.RATE, seconds)
                values[:, 3:] = np.rad2deg(values[:, 3:])
                table = pd.DataFrame(values.round(4), columns=pdiot.COLUMNS)
                table.insert(0, "timestamp", table.index * 1000 // pdiot.RATE)
                kind = breathing.replace("normal", "breathingNormal")
                name = f"{device.title()}/s{person}/s{person}_{device}_{code}_{kind}.csv"
                yield f"pdiot-data/{name}", csv_of(table)


def _selfback(people: range, seconds: float) -> Members:
    for person in people:
        for number, (code, activity) in enumerate(selfback.ACTIVITIES.items()):
            values = simulate(activity, 500 + person + 1000 * number, 100, seconds)[:, :3]
            time = pd.date_range("2020-01-01", periods=len(values), freq="10ms", name="time")
            table = pd.DataFrame(values.round(4), time, list("xyz"))
            yield f"Datasets/raw/9_class/wrist34/{code}/{person:03d}.csv", csv_of(table)


def _wisdm2019(people: range, seconds: float) -> Members:
    inner = {}
    for person in (1600 + each for each in people):
        lines: list[str] = []
        for letter in "ABCDFGMS":
            values = simulate(wisdm2019.ACTIVITIES[letter], person, 20, seconds)[:, :3]
            for x, y, z in values * STANDARD_GRAVITY:
                nanoseconds = len(lines) * 50_000_000
                lines.append(f"{person},{letter},{nanoseconds},{x:.3f},{y:.3f},{z:.3f};")
        inner[f"wisdm-dataset/raw/watch/accel/data_{person}_accel_watch.txt"] = "\n".join(lines)
    yield wisdm2019.INNER_ARCHIVE, zipped(inner)


def _oxford(people: range, seconds: float) -> Members:
    for person in people:
        for number, place in enumerate(("InHand", "BackPocket", "Purse")):
            folder = f"optimisation/data/Phone_Walker{person}_Hard_{place}_1"
            table = _oxford_walk(600 + person + 1000 * number, seconds)
            table.insert(0, "status", 3)
            yield f"DataSet/{folder}/accelerometer.csv", csv_of(table, header=False)
    for user in (1, 2):
        for number, place in enumerate(("hand", "backpocket")):
            body = 700 + user + 1000 * number
            table = _oxford_walk(body, seconds)
            steps = (table.index / 1e9 * GAITS["walking"][0] * traits_of(body)[0]).astype(int)
            table = table.assign(by_authors=steps, true=steps, by_phone=0)
            yield f"DataSet/validation/user{user}_{place}_1.csv", csv_of(table, header=False)


def _oxford_walk(person: int, seconds: float) -> pd.DataFrame:
    values = simulate("walking", person, 100, seconds)[:, :3] * STANDARD_GRAVITY
    return pd.DataFrame(values.round(3), np.arange(len(values)) * 10_000_000)


WRITERS = {
    "WISDM_ar_latest.tar.gz": _wisdm,
    "A_DeviceMotion_data.zip": _motionsense,
    "hapt.zip": _uci_har,
    "pdiot-data.zip": _pdiot,
    "selfback.zip": _selfback,
    "wisdm2019.zip": _wisdm2019,
    "oxford-steps.zip": _oxford,
}
