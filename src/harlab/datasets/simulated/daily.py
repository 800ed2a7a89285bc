"""Simulated archives of the free-living data sets."""

import io
from itertools import product

import numpy as np
import pandas as pd

from harlab.conventions import STANDARD_GRAVITY
from harlab.datasets import acti_motus, affectiveroad, ichi14, paal, qrowd, slade, swimming
from harlab.datasets.simulated.archives import Members, csv_of
from harlab.datasets.simulated.motion import GAITS, simulate, traits_of

_START = pd.Timestamp("2020-01-01")
# Each set's labels as it spells them, with the motion that stands for each.
_HAR70 = {
    "sitting": "sitting",
    "shuffling": "shuffling",
    "walking": "walking",
    "stairs (ascending)": "upstairs",
}
_HARTH = _HAR70 | {"running": "running", "cycling (sit)": "cycling"}
_SENS = {
    "laboratory": {"start": "standing", "walking_slow": "walking", "cycling_fast": "cycling"},
    "free-living": {"lying_down": "lying", "walking_stairs": "stairs", "cycling_seated": "cycling"},
}
_PAAL = {"dusting": "folding_clothes", "writing": "sitting", "salute": "miscellaneous"}
_SLADE_METS = {3: 3.5, 6: 10, 18: 7, 20: 5}
_SWIMMING = {0: "standing", 1: "swimming_freestyle", 2: "swimming_breaststroke"}
_QROWD = {"bike": "cycling", "car": "driving", "still": "sitting", "walk": "walking"}


def _acti_motus(people: range, seconds: float) -> Members:
    for person in people:
        sets = [
            ("axivity_thigh_back_adults", f"S{22 + person:03d}", {"": _HARTH}, 50),
            ("axivity_thigh_back_seniors", f"{500 + person}", {"": _HAR70}, 50),
            ("sens_thigh", f"P{person:02d}", _SENS, 12.5),
        ]
        for number, (folder, name, settings, rate) in enumerate(sets):
            # An even length is whole samples at every rate.
            tables = _day(800 + person + 1000 * number, settings, rate, 2 * round(seconds / 2))
            for kind, table in tables.items():
                yield f"validations/{folder}/data/{kind}/{name}.parquet", table.to_parquet()


def _day(
    body: int, settings: dict[str, dict[str, str]], rate: float, seconds: int
) -> dict[str, pd.DataFrame]:
    bouts = [(setting, *bout) for setting, own in settings.items() for bout in own.items()]
    truth = pd.DataFrame(bouts, columns=["condition", "ground_truth", "motion"])
    truth = truth.loc[truth.index.repeat(seconds), ["condition", "ground_truth"]]
    truth.index = pd.date_range(_START, periods=len(truth), freq="s")
    is_sens = len(settings) > 1
    tables = {"ground_truth": truth if is_sens else truth[["ground_truth"]]}
    for place, kind in enumerate(["thigh"] if is_sens else acti_motus.PLACEMENTS):
        parts = [simulate(motion, body + 100 * place, rate, seconds) for *_, motion in bouts]
        values = np.vstack(parts)[:, :3].round(4)
        time = _START + pd.to_timedelta(np.arange(len(values)) / rate, "s")
        tables[kind] = pd.DataFrame(values, time, acti_motus.AXES)
    return tables


def _affectiveroad(people: range, seconds: float) -> Members:
    # The car stands for a second before the drive, and for one after it.
    marks = np.zeros(affectiveroad.LAST_MARK + 1, int)
    marks[affectiveroad.FIRST_MARK :] = affectiveroad.ANNOTATION_RATE
    marks[-1] = (1 + seconds) * affectiveroad.ANNOTATION_RATE
    drives = {person: f"{chr(ord('A') + person)}1" for person in people}
    for number, wrist in enumerate(("Left", "Right")):
        rows = (";".join([drive, *map(str, marks)]) for drive in drives.values())
        yield f"Database/E4/Annot_E4_{wrist}.csv", "\n".join(rows)
        for person, drive in drives.items():
            counts = _counts("driving", 3800 + person + 100 * number, seconds + 2)
            head = "1500000000,1500000000,1500000000\n32,32,32\n"
            yield f"Database/E4/{person}-E4-{drive}/{wrist}/ACC.csv", head + counts


def _paal(people: range, seconds: float) -> Members:
    for person, (name, motion) in product(people, _PAAL.items()):
        yield f"ADL_experiments/{name}_{person}_0.csv", _counts(motion, 4800 + person, seconds)


def _counts(motion: str, body: int, seconds: float) -> str:
    """Simulated acceleration as an Empatica E4 writes it: CSV rows of counts."""
    values = simulate(motion, body, paal.RATE, seconds)[:, :3] * affectiveroad.COUNTS_PER_G
    return "".join(f"{x:.0f},{y:.0f},{z:.0f}\n" for x, y, z in values)


def _qrowd(people: range, seconds: float) -> Members:
    for name, motion in _QROWD.items():
        lines = ["user,x,y,z,class"]
        for person in people:
            values = simulate(motion, 5800 + person, qrowd.RATE, seconds)[:, :3] * STANDARD_GRAVITY
            lines += [f"{person},{x:.3f},{y:.3f},{z:.3f},{name}" for x, y, z in values]
        yield f"datasets/{name}.csv", "\n".join(lines)


def _slade(people: range, seconds: float) -> Members:
    """Strides of each condition, whose METs rise with the person's pace."""
    for person, (condition, met) in product(people, _SLADE_METS.items()):
        motion, pace = slade.CONDITIONS[condition], traits_of(8800 + person)[0]
        stride = 2 / (GAITS[motion][0] * pace)
        count = round(seconds / stride)
        values = simulate(motion, 8800 + person, slade.STRIDE_SAMPLES / stride, count * stride)
        values = np.hstack([values[:, 3:], values[:, :3] * STANDARD_GRAVITY])
        strides = values.reshape(count, -1, 6).transpose(0, 2, 1).reshape(count, -1)
        about = np.tile([30, person % 2, 70, 1.6 + person / 50, stride], (count, 1))
        folder = f"1_data_driven/training_data/S{person:02}_C{condition:02}"
        table = pd.DataFrame(np.hstack([about, strides]).round(3))
        yield f"{folder}/x.csv", csv_of(table, header=False, index=False)
        yield f"{folder}/y.csv", f"{met * pace**2 * 70 * slade.WATTS_PER_KG}\n"


def _swimming(people: range, seconds: float) -> Members:
    for person in people:
        body = 7800 + person
        parts = [simulate(each, body, swimming.RATE, seconds) for each in _SWIMMING.values()]
        motion = np.vstack(parts) * np.repeat([STANDARD_GRAVITY, 1], 3)
        others = np.random.default_rng(person).normal([20, -30, 10, 1013, 90], 1, (len(motion), 5))
        table = pd.DataFrame(np.hstack([motion, others]).round(3), columns=swimming.ALL_CHANNELS)
        table.insert(0, "timestamp", np.arange(len(table)) * 1e9 / swimming.RATE)
        table["label"] = np.repeat(list(_SWIMMING), len(parts[0]))
        yield f"data/processed_30hz_relabeled/{person}/Freestyle_00081.csv", csv_of(table)


def _ichi14(people: range, seconds: float) -> Members:
    """Nights of five hours, whatever the length of the other sets' bouts. Rows repeat, as there."""
    for person in people:
        random, time = np.random.default_rng(6800 + person), np.arange(0, 5 * 3600, 2.5)
        is_awake = (time < 1200) | (abs(time - 9000) < 60 * person) | (time > time[-1] - 900)
        turns = np.cumsum(random.random(len(time)) < np.where(is_awake, 0.3, 0.003))
        poses = random.normal(size=(turns[-1] + 1, 3))
        counts = (poses / np.linalg.norm(poses, axis=1, keepdims=True))[turns] * ichi14.COUNTS_PER_G
        axes = np.round(counts.T + ichi14.ZERO).astype(np.uint8)
        columns = [734633.9 + time / 86400, *axes, np.where(is_awake, 6, 2)]
        rows = np.rec.fromarrays(columns, formats="f8,u1,u1,u1,i8", names="t,x,y,z,gt")
        np.save(content := io.BytesIO(), rows)
        yield f"ICHI14_dataset/data/p{person:03d}.npy", content.getvalue()


WRITERS = {
    "acti-motus.zip": _acti_motus,
    "affectiveroad.zip": _affectiveroad,
    "ichi14.zip": _ichi14,
    "paal.zip": _paal,
    "qrowd.zip": _qrowd,
    "slade.zip": _slade,
    "swimming.zip": _swimming,
}
