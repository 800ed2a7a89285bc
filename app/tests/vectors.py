"""`python vectors.py DIR`: simulated and real samples, and what harlab's Python makes of them."""

import io
import json
import os
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import onnx
import pandas as pd

from harlab.app.config import site_config
from harlab.conventions import CHANNELS, STANDARD_GRAVITY
from harlab.datasets.archives import members
from harlab.datasets.simulated import simulate
from harlab.inference import Model, Person, Tracker, classify
from harlab.inference.model import SHIPPED_MODEL
from harlab.recordings import ReadOptions, read_recordings
from harlab.runtime import Graph

PERSON = Person(70)
MOTIONSENSE, OXFORD = "A_DeviceMotion_data.zip", "oxford-steps.zip"
BOUTS = ("sitting", "walking", "running", "upstairs", "lying_back")
# Unlike a trained model, it shows any wrong sign, unit or order of the channels.
PROBE = """
<ir_version: 8, opset_import: ["" : 17]>
probe (float[batch, {samples}, {channels}] window) => (float[batch, 4] probabilities)
<float[{channels}, 4] weights = {{{weights}}}> {{
    mixed = MatMul(window, weights)
    rectified = Elu(mixed)
    logits = ReduceMean<axes = [1], keepdims = 0>(rectified)
    probabilities = Softmax(logits)
}}"""


def write_probe(path, **changes):
    info = replace(Model().info, activities={}, fine_activities={}, **changes)
    channels = len(info.channels)
    weights = ", ".join(map(str, np.random.default_rng(0).normal(0, 1, 4 * channels).round(3)))
    text = PROBE.format(samples=info.window_samples, channels=channels, weights=weights)
    graph = onnx.parser.parse_model(text)
    onnx.helper.set_model_props(graph, info.to_properties())
    onnx.save(graph, path)


def motion(rate, bouts=BOUTS, person=1, seconds=14):
    """Rows of time, m/s² and °/s, with a browser's jitter and rounding."""
    values = np.concatenate([simulate(each, person, rate, seconds) for each in bouts])
    jitter = np.random.default_rng(person).uniform(0, 0.3, len(values))
    time = (np.arange(len(values)) + jitter) / rate
    units = [*[STANDARD_GRAVITY] * 3, *[180 / np.pi] * 3]
    return np.column_stack([(time - time[0]).round(5), (values * units).round(1)])


def with_faults(rows):
    """A short dropout, a long gap, a sparse span, and a stretch too short for a window."""
    time = rows[:, 0]
    kept = ~((abs(time - 20) < 0.3) | (abs(time - 33) < 1) | (abs(time - 37) < 0.8))
    return rows[kept & ((abs(time - 52) > 4) | (np.arange(len(time)) % 25 == 0))]


def left_lying():
    """A walk, 95 minutes on a table, and a walk."""
    walk = motion(10, ["walking"], seconds=30)
    table = np.tile([0, 0, 0, 9.8, 0, 0, 0], (95 * 600, 1))
    table[:, 1:4] += np.random.default_rng(0).normal(0, 0.03, (len(table), 3)).round(3)
    rows = np.concatenate([walk, table, walk])
    rows[:, 0] = np.arange(len(rows)) / 10
    return rows


def case(folder, model, rows, sign="android"):
    if sign == "ios":
        rows = rows * [1, -1, -1, -1, 1, 1, 1]
    header = "time (s),acc_x,acc_y,acc_z,gyro_x,gyro_y,gyro_z"
    np.savetxt(folder / "rows.csv", rows, "%.5f", ",", header=header, comments="")
    options = ReadOptions(units="m/s2", gyro_units="deg/s", sign=sign)
    (recording,) = read_recordings(folder / "rows.csv", options)
    loaded = Model(folder / f"{model}.onnx")
    tracker = Tracker(loaded)
    tracker.push(recording.time, recording.values)
    tracker.flush()
    # Beside the intensities, the app stores the classes of the model's task.
    windows = classify(recording.time, recording.values, loaded, as_trained=True)
    totals = tracker.totals
    if loaded.info.activities:
        seconds = np.bincount(windows.labels, windows.seconds, len(loaded.info.classes))
        totals = replace(totals, seconds=dict(zip(loaded.info.classes, seconds, strict=True)))
    return {
        "model": model,
        "sign": sign,
        "rows": rows.tolist(),
        "windows": {name: values.tolist() for name, values in vars(windows).items()},
        "totals": {**vars(totals), "net_kcal": totals.net_kcal(PERSON)},
    }


def iphone_in_a_pocket(mirror):
    """MotionSense: a person sits, walks and jogs, for 30 s each."""
    archive, bouts = mirror / MOTIONSENSE, []
    for trial in ("sit_13", "wlk_15", "jog_9"):
        ((_, content),) = members(archive, rf"{trial}/sub_1\.csv")
        table = pd.read_csv(io.BytesIO(content))[:1500]
        gravity, own, rotation = (
            table.filter(like=name).to_numpy()
            for name in ("gravity", "userAcceleration", "rotationRate")
        )
        bouts.append(np.hstack([-(gravity + own) * STANDARD_GRAVITY, np.rad2deg(rotation)]))
    values = np.vstack(bouts).round(3)
    return np.column_stack([np.arange(len(values)) / 50, values])


def android_in_a_pocket(mirror):
    """A minute of an Oxford walk, at its own uneven times, and its steps by a foot sensor."""
    ((_, content),) = members(mirror / OXFORD, r"user2_backpocket_\d+\.csv")
    table = np.loadtxt(io.BytesIO(content), delimiter=",")
    time = (table[:, 0] - table[0, 0]) / 1e9
    table, time = table[time < 60], time[time < 60]
    rows = np.column_stack([time.round(5), table[:, 1:4].round(1), np.zeros((len(time), 3))])
    return rows, table[-1, 5] - table[0, 5]


def pockets(folder, mirror):
    walk, true_steps = android_in_a_pocket(mirror)
    return {
        "ios": case(folder, "shipped", iphone_in_a_pocket(mirror), "ios"),
        "android": case(folder, "shipped", walk),
        "true_steps": true_steps,
    }


def fused_case(model):
    """Each device's steady counts, in the order of its packet, and the model's answer."""
    respeck, thingy = [640, -1280, 320, 8192, -4096, 12288], [-512, 256, 900, -960, 320, 640]
    ribs = np.r_[np.divide(respeck[3:], 16384), np.deg2rad(respeck[:3]) / 64]
    pocket = np.r_[np.divide(thingy[:3], 1024), np.deg2rad(thingy[3:]) / 32]
    raw = Graph(model).predict(np.tile(np.r_[ribs, pocket], (1, 75, 1)))
    return {"respeck": respeck, "thingy": [*thingy, 1, 2, 3], "first_window": raw[0].tolist()}


def main(folder):
    (folder / "shipped.onnx").write_bytes(SHIPPED_MODEL.read_bytes())
    write_probe(folder / "probe.onnx")
    write_probe(folder / "slow.onnx", rate_hz=25, window_samples=50, hop_samples=15)
    write_probe(
        folder / "fused.onnx",
        rate_hz=25,
        window_samples=75,
        hop_samples=38,
        channels=[f"{device}_{name}" for device in ("respeck", "thingy") for name in CHANNELS],
        classes=["sitting/normal", "sitting/coughing", "lying_back/normal", "walking/normal"],
        class_parts=["activity", "breathing"],
        met_values={},
    )
    files = {f"{path.stem}.config": site_config(path) for path in folder.glob("*.onnx")}
    files["cases"] = {
        f"{model} model, {name}, {sign}": case(folder, model, rows, sign)
        for name, rows, models in [
            ("60 Hz", motion(60), ["shipped", "probe", "slow"]),
            ("20 Hz", motion(20, person=2), ["shipped"]),
            ("200 Hz", motion(200, person=3), ["probe"]),
            ("gaps", with_faults(motion(50, person=4)), ["shipped", "probe"]),
        ]
        for model in models
        for sign in ("android", "ios")
    }
    files["left-lying"] = case(folder, "probe", left_lying())
    files["bouts"] = {
        f"{activity} {person}": motion(60, [activity], person, seconds=40).tolist()
        for activity in ("sitting", "walking", "upstairs", "running")
        for person in (1, 2, 3, 4)
    }
    files["brisk"] = motion(60, ["walking"], person=1, seconds=70).tolist()
    files["fused"] = fused_case(folder / "fused.onnx")
    # npm runs this in app/, and a relative path is the checkout's.
    mirror = Path(__file__).parents[2] / os.environ.get("HARLAB_MIRROR", "")
    if (mirror / MOTIONSENSE).exists() and (mirror / OXFORD).exists():
        files["pockets"] = pockets(folder, mirror)
    for name, content in files.items():
        (folder / f"{name}.json").write_text(json.dumps(content))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
