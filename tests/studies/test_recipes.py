import pandas as pd
import pytest

from harlab.pipeline import targets
from harlab.conventions import CHANNELS
from harlab.errors import HarlabError
from harlab.evaluation import scores
from harlab.results import Result
from harlab.studies.recipes import plan
from harlab.windows.window_set import Problem

pytestmark = pytest.mark.usefixtures("in_workspace")

SMALL = """
networks: {naive_bayes: ""}
recipes: {published: "", gravity_frame: frame=gravity}
variants: {logistic_regression: naive_bayes}
restarted: [separable_cnn]
starts: 2
"""


def test_the_tables_hold_what_the_results_do(run_study, tmp_path):
    jobs = run_study("recipes", SMALL)
    trainings = jobs["network@naive_bayes"].parts["trainings"]
    trainings |= jobs["variant@logistic_regression"].parts["trainings"]
    results = {name: Result.load(job.output) for name, job in trainings.items()}
    table = pd.read_csv(tmp_path / "recipes.csv")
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
    assert pd.read_csv(tmp_path / "starts.csv")["start"].tolist() == [0, 1]


def test_a_variant_must_name_a_network(tmp_path):
    (tmp_path / "params.yaml").write_text(SMALL.replace(": naive_bayes}", ": svm}"))
    with pytest.raises(HarlabError, match="svm, which is not in networks"):
        plan.Study.load(tmp_path / "params.yaml")


def test_every_network_gets_the_same_recipes(checkout, monkeypatch):
    monkeypatch.chdir(checkout)
    problem, seen = Problem("met", ["light", "moderate"], list(CHANNELS), 50, 150, 75), set()
    for stage, job in plan.stages().items():
        for name, training in job.parts["trainings"].items() if "network@" in stage else ():
            settings = training.settings
            learner = targets.build("model", settings["config"]["model"] | settings["recipe"])
            frame = getattr(learner.build(problem), "frame", None)
            by_gravity = hasattr(frame, "signals")
            assert by_gravity == learner_imitates(learner, problem) == ("gravity" in name)
            seen.add((name, learner.gyroscope, str(settings["config"]["augment"])))
    assert len(seen) == 6


def learner_imitates(learner, problem):
    imitate = getattr(learner.build(problem), "imitate", None)
    return bool(imitate) and any(shares.any() for shares in imitate.shares.values())
