"""The study of the shipped model and those that use its fits, on simulated people."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from harlab.conventions import STANDARD_GRAVITY
from harlab.datasets.simulated import write_mirror
from harlab.errors import HarlabError
from harlab.inference import Model
from harlab.pipeline.compose import compose
from harlab.results import Result
from harlab.studies import daily_life, stages
from harlab.studies.shared.conditions import coarsely, summary_scores
from harlab.studies.shared.shipped import EveryoneButPdiot

REPORTS = Path("reports")
CLASSES = ["sedentary", "light", "moderate", "vigorous"]
SHARES = {"validation_share": 0.1, "shuffle_seed": 0}


def people(**counts):
    rows = [(name, str(n), f"{name}/{n}") for name, count in counts.items() for n in range(count)]
    return pd.DataFrame(rows, columns=["dataset", "subject", "person"]).eval("cohort = dataset")


@pytest.mark.slow
def test_from_training_to_each_report(run_study, tmp_path, monkeypatch, capsys):
    write_mirror(tmp_path / "mirror", people=5, seconds=11)  # Long enough for a bout of stairs.
    monkeypatch.setenv("HARLAB_MIRROR", str(tmp_path / "mirror"))
    recipe = "experiment=everyday model.epochs=1 model.windows_per_epoch=256"
    run_study.change("shipped_model", recipe=recipe, left_out=["selfback", "sens"])
    stages.train()
    assert capsys.readouterr().out
    stages.restore()
    run_study("shipped_model")

    recalls = pd.read_csv(REPORTS / "placements.csv")
    assert list(recalls)[:6] == ["model", "protocol", "dataset", "placement", "class", "recall"]
    sets = recalls.groupby(["model", "protocol"])["dataset"].agg(set)
    pdiot = {"pdiot_thingy", "pdiot_respeck"}
    assert len(sets["everyday", "subject_wise"]) == 14
    assert sets["everyday", "left_out"] == {"selfback", "sens", "oxford_validation", *pdiot}
    assert sets["shipped", "left_out"] == pdiot
    assert (REPORTS / "figures/placements.png").stat().st_size > 0

    folds = Result.load("data/studies/shipped/subject_wise")
    reported = recalls.query("model == 'everyday' and protocol == 'subject_wise'")
    assert reported["windows"].sum() == sum(len(folds.predictions(s)) for s in range(1, 5))
    trained_on = Model("data/studies/shipped/everyone/seed_0/model.onnx").info.provenance[
        "datasets"
    ]
    assert set(trained_on) == sets["everyday", "subject_wise"]

    run_study("daily_life")
    check_daily_life(REPORTS, development=set(folds.predictions(0)["person"]))

    run_study("smoothing")
    smoothing = pd.read_csv(REPORTS / "smoothing.csv")
    assert smoothing.groupby("role")["chosen"].sum().to_dict() == {"test": 1, "validation": 1}
    run_study("steps")
    assert list(pd.read_csv(REPORTS / "steps.csv")["user"]) == ["user1", "user2", "all"]
    assert "brushing_teeth" in set(pd.read_csv(REPORTS / "steps_activities.csv")["activity"])
    walks = pd.read_csv(REPORTS / "steps_days.csv").query("activity == 'walking'")
    rates = (walks["derived_steps"] / walks["minutes"]).groupby(walks["dataset"]).count()
    assert rates.to_dict() == {"har70": 2, "harth": 2, "qrowd": 0, "sens_laboratory": 1}
    run_study("energy")
    check_energy(REPORTS)
    assert "training seed" not in capsys.readouterr().out

    for change in ("model.optimizer.lr=0.1", "split.shuffle_seed=1"):
        run_study.change("shipped_model", recipe=f"{recipe} {change}")
        with pytest.raises(HarlabError, match="no subject_wise_0 of these settings and people"):
            stages.restore()


def check_energy(reports):
    table = pd.read_csv(reports / "energy.csv", index_col=["dataset", "part", "measure", "method"])
    figures = table["value"].sort_index()
    methods = ["harlab", "enmo", "100_steps"]
    assert figures["slade", "all", "bouts"].to_dict() == dict.fromkeys(methods, 20)
    assert figures["all", "swimming and ball games", "minutes", "harlab"] > 0
    # The simulated METs are 3.5 at 114 steps a minute, and 5 on the bike.
    curves = pd.read_csv(reports / "energy_curves.csv").groupby("activity")["met"]
    assert curves.min()["walking"] < 3.5 < curves.max()["walking"]
    assert curves.mean()["cycling"] == pytest.approx(5, rel=0.15)
    assert (reports / "figures/energy.png").stat().st_size > 10_000


def test_the_tasks_mets_are_those_that_were_fitted(checkout, monkeypatch):
    monkeypatch.chdir(checkout)
    stamped = Model().info.fine_activities
    assert stamped == compose(["task=daily_life"]).task.described_fine_activities()
    for row in pd.read_csv(REPORTS / "energy_curves.csv").itertuples():
        own = stamped[row.activity]
        assert dict(own["met_by_cadence"]).get(row.cadence, own["met"]) == row.met


def check_daily_life(reports, development):
    table = pd.read_csv(reports / "daily_life.csv")
    assert list(table) == ["model", "protocol", "dataset", "placement", "measure", "value"]
    thigh = table.query("dataset == 'sens_free_living' and measure == 'moderate true_minutes'")
    assert set(thigh["model"]) == {"everyday", "acti-motus"}
    assert thigh["value"].nunique() == 1  # All are scored on the same seconds.
    people = pd.read_csv(reports / "daily_life_people.csv")
    assert len(development) > 5 and not development & set(people["person"])
    for name in ("daily_life", "recording"):
        assert (reports / f"figures/{name}.png").stat().st_size > 10_000


def test_the_picture_is_of_the_longest_recording_with_its_minutes():
    def recording(true, predicted):
        return pd.DataFrame({"time": range(len(true)), "target": true, "predicted": predicted})

    right = recording(["light"] * 90, ["light"] * 90)
    longest = recording(["light"] * 120, ["light"] * 30 + ["moderate"] * 84 + [""] * 6)
    chosen = daily_life.longest_recording(
        pd.concat(each.assign(recording=n) for n, each in enumerate([right, longest, right]))
    )
    (legend,) = daily_life.timeline(chosen, CLASSES).legends
    assert [each.get_text() for each in legend.get_texts()][1:3] == [
        "light\n2.0 min, harlab 0.5",
        "moderate\n0.0 min, harlab 1.4",
    ]


def test_the_picture_has_a_colour_for_each_of_many_classes():
    classes = list("abcdefghijkl")
    seconds = pd.DataFrame({"time": range(12), "target": classes, "predicted": classes})
    (legend,) = daily_life.timeline(seconds, classes).legends
    assert len({each.get_facecolor() for each in legend.get_patches()}) == 12


def test_the_final_fit_trains_on_everyone_but_pdiot():
    roles = EveryoneButPdiot(**SHARES).roles(people(wisdm=2, pdiot=3), 0)
    assert list(roles) == ["train", "train", "validation", "test", "validation"]


def test_classes_weigh_alike_and_busy_hands_count_only_as_stairs_or_running():
    rows = pd.DataFrame(
        {
            "label": ["eating_soup"] * 4 + ["walking"],
            "target": [0, 0, 0, 0, 1],
            "predicted": [0, 0, 1, 3, 1],
        }
    ).assign(dataset="wisdm2019", condition="as_recorded")
    assert dict(summary_scores(rows, CLASSES)) == {
        "wisdm2019 mean_recall": 0.75,
        "eating as_stairs_or_running": 0.25,
    }


def test_a_browser_rounds_acceleration_alone():
    window = np.array([[[0.14, 0.16, -9.83, 0.123, 0, 0]]], np.float32) / STANDARD_GRAVITY
    assert coarsely(window)[0, 0, :4] * STANDARD_GRAVITY == pytest.approx([0.1, 0.2, -9.8, 0.123])
