from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from harlab.datasets import pdiot
from harlab.datasets.duplicates import overlapping
from harlab.datasets.simulated import simulate, write_archive
from harlab.datasets.trial import Tally, Trial
from harlab.errors import HarlabError
from harlab.pipeline.compose import compose

STILL = ["sitting", "standing", "lying_back", "lying_stomach", "lying_left", "lying_right"]
KINDS = ["coughing", "hyperventilating", "singing", "talking", "laughing"]
# Every label in the real data set.
LABELS = [
    *(f"{activity}/normal" for activity in pdiot.ACTIVITIES.values()),
    *(f"{activity}/{kind}" for activity in STILL for kind in KINDS),
    *("sitting/eating", "standing/eating"),
]


@pytest.mark.usefixtures("in_workspace")
@pytest.mark.parametrize(
    ("name", "classes", "labels_used"),
    [
        ("activities4", 4, 10),
        ("activities11", 11, 12),
        ("activities12", 12, 12),
        ("breathing3", 3, 18),
        ("breathing4", 4, 38),
        ("posture_breathing3", 15, 18),
        ("posture_breathing4", 20, 38),
        ("activity_breathing", 26, 44),
    ],
)
def test_a_task_places_every_label_and_keeps_orientation(name, classes, labels_used):
    experiment = compose([f"task={name}"])
    task = experiment.task
    numbers = {label: task.class_of(label, "pdiot") for label in LABELS}
    used = {label: number for label, number in numbers.items() if number is not None}
    assert (len(task.classes), len(used)) == (classes, labels_used)
    assert set(used.values()) == set(range(classes))
    assert (experiment.window.rate, experiment.augment["max_degrees"]) == (25, 0)
    for label, number in used.items() if task.class_parts else ():
        activity, kind = label.split("/")
        posture, breathing = list(task.classes)[number].split("/")
        assert activity in posture
        assert breathing == (kind if kind in ("normal", *KINDS[:2]) else "other")
    with pytest.raises(HarlabError, match="'cycling'"):
        task.class_of("cycling", "mylab")


@pytest.mark.usefixtures("in_workspace")
def test_phone_labels_have_normal_breathing_and_six_classes():
    assert compose(["task=activities11"]).task.class_of("standing", "wisdm") == 0
    six = compose(["task=activities6"])
    assert (len(six.task.classes), six.task.class_of("lying", "uci_har")) == (6, None)
    assert "wisdm" in six.dataset


def test_files_that_overlap_at_any_offset_are_all_dropped(tmp_path):
    walk, other = (simulate("walking", person, 25, 8) for person in (1, 2))
    files = {1: walk, 2: np.vstack([other[:33], walk[90:]]), 3: other[40:]}
    members = {
        f"s{n}_respeck_normalWalking_breathingNormal.csv": pd.DataFrame(
            values, columns=pdiot.COLUMNS
        ).to_csv()
        for n, values in files.items()
    }
    write_archive(tmp_path / "pdiot.zip", members)
    tally = Tally()
    assert [each.subject for each in pdiot.read(tmp_path / "pdiot.zip", tally, "respeck")] == ["3"]
    assert tally.dropped["duplicate recording"] == 200 + 143


def test_a_coarse_sensor_at_rest_is_no_duplicate():
    flicker = np.tile([[0, 0, 1.0], [0, 0.01, 1.0]], (50, 1))
    assert not overlapping([Trial(who, "sitting", np.arange(100), flicker) for who in "ab"])


@pytest.mark.usefixtures("in_workspace")
def test_daily_life_gives_each_label_the_class_that_met_does():
    finer, plain = (compose([f"task={name}"]).task for name in ("daily_life", "met"))
    labels = [each.replace("*", "x") for own in plain.classes.values() for each in own]
    for label in [*labels, "shuffling", "gesture_salute"]:
        assert finer.class_of(label, "mine") == plain.class_of(label, "mine")
    names = list(finer.activities)
    assert [names[finer.activity_of(each, "mine")] for each in ("riding_bus", "cycling")] == [
        "vehicle",
        "cycling",
    ]
    with pytest.raises(HarlabError, match="each of its activities in one class"):
        replace(finer, classes={"sedentary": ["still"]})
