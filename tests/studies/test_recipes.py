import pandas as pd
import pytest
import yaml

from harlab.conventions import CHANNELS
from harlab.errors import HarlabError
from harlab.evaluation import scores
from harlab.pipeline import targets
from harlab.pipeline.jobs import provide
from harlab.results import Result
from harlab.studies.recipes import Params
from harlab.studies.runner import Study
from harlab.windows.window_set import Problem

pytestmark = pytest.mark.usefixtures("in_workspace")

SMALL = """
networks: {naive_bayes: ""}
recipes: {published: "", gravity_frame: frame=gravity}
variants: {logistic_regression: naive_bayes}
restarted: [separable_cnn]
starts: 2
"""


def test_the_tables_hold_what_the_results_do(run_study):
    fits = run_study("recipes", **yaml.safe_load(SMALL)).fits
    results = {name.split("/", 2)[2]: Result.load(provide(job)) for name, job in fits.items()}
    table = pd.read_csv("reports/recipes.csv")
    assert list(table)[:2] == ["model", "recipe"]
    for row in table.itertuples():
        runs = scores.runs(results[f"{row.recipe}/subject_wise"]).mean()
        left_out = scores.per_dataset(results[f"{row.recipe}/left_out"]).set_index("dataset")
        assert row[3:6] == pytest.approx(
            (runs["accuracy"], runs["rotated_accuracy"], left_out["accuracy"].mean()), abs=1e-5
        )
        assert row.left_out_uci_har == pytest.approx(left_out["accuracy"]["uci_har"], abs=1e-5)
    assert table["recipe"].tolist() == ["published", "gravity_frame", "own"]
    people = [scores.per_person(results[f"{name}/subject_wise"]) for name in table["recipe"]]
    leads = [each["accuracy"] - people[0]["accuracy"] for each in people]
    assert table["people_won"].tolist() == [(lead > 0).sum() for lead in leads]
    assert table["people_lost"].tolist() == [(lead < 0).sum() for lead in leads]
    assert pd.read_csv("reports/starts.csv")["start"].tolist() == [0, 1]


def test_a_variant_must_name_a_network(tmp_path):
    (tmp_path / "params.yaml").write_text(SMALL.replace(": naive_bayes}", ": svm}"))
    with pytest.raises(HarlabError, match="svm, which is not in networks"):
        Params.load(tmp_path / "params.yaml")


def test_every_network_gets_the_same_recipes(checkout, monkeypatch):
    monkeypatch.chdir(checkout)
    problem, seen = Problem("met", ["light", "moderate"], list(CHANNELS), 50, 150, 75), set()
    for name, job in Study.of("recipes").fits.items():
        if name.startswith("networks/") and "/own/" not in name:
            learner = targets.build("model", job.input("fits").settings["model"])
            by_gravity = hasattr(getattr(learner.build(problem), "frame", None), "signals")
            assert by_gravity == learner_imitates(learner, problem) == ("gravity" in name)
            augment = str(job.settings["config"]["augment"])
            seen.add((name.split("/", 2)[2], learner.gyroscope, augment))
    assert len(seen) == 6


def learner_imitates(learner, problem):
    imitate = getattr(learner.build(problem), "imitate", None)
    return bool(imitate) and any(shares.any() for shares in imitate.shares.values())
