import signal
from pathlib import Path

import optuna
import pytest
from preparing import first_fit, learner_of

from harlab.cli import main
from harlab.conventions import CHANNELS
from harlab.errors import HarlabError
from harlab.experiments.search import Search
from harlab.experiments.spaces import Space, with_settings
from harlab.pipeline.compose import compose, compose_for_stage
from harlab.results import SearchResult
from harlab.windows.window_set import Problem

KNN = ["model=knn", "dataset=[wisdm]", "workers=1"]


def searched():
    (folder,) = Path("sweeps").glob("search-*")
    return SearchResult.load(folder)


def test_no_label_of_a_test_person_reaches_a_trial(here, record, tmp_path):
    Path("conf/dataset/lab.yaml").write_text(
        "lab: {source: {folder: recordings}, reader: "
        "{_target_: harlab.datasets.folder.read, pattern: '{person}/{activity}.csv'}}"
    )
    for person in range(5):
        for activity in ("sitting", "walking", "running"):
            record(Path(f"recordings/p{person}/{activity}.csv"), activity, 900 + person)

    def scores(name):
        experiment = compose(["model=knn", "dataset=[lab]", "workers=1"])
        space = Space(settings={"model.estimator.n_neighbors": "range(1, 20)"})
        trials = Search(experiment, space, 1, 4).run(tmp_path / name)
        return [(each.settings, each.val_macro_f1) for each in trials.tried]

    def swap_labels(rows):
        folder = Path("recordings", fit.pool().windows.index["subject"][rows[0]])
        for old, new in (("sitting", "x"), ("running", "sitting"), ("x", "running")):
            (folder / f"{old}.csv").rename(folder / f"{new}.csv")

    before, fit = scores("before"), first_fit(compose(["dataset=[lab]"]))
    swap_labels(fit.split.test)
    assert scores("test") == before
    swap_labels(fit.split.validation)
    assert scores("validation") != before


def test_it_goes_on_under_one_parent_run_and_gives_a_model_for_the_pipeline(here, capsys):
    main(["search", *KNN, "model.estimator.n_neighbors=99", "--trials", "2"])
    first = searched().tried
    main(["search", *KNN, "model.estimator.n_neighbors=99", "--trials", "4"])
    trials = searched()
    assert trials.tried[:2] == first and not first[0].settings
    assert len(trials.tried) == 4 and trials.tried[2].settings != first[1].settings
    assert trials.best.val_macro_f1 > trials.default.val_macro_f1
    assert "simulated" in capsys.readouterr().out

    parent, *children = sorted(here.runs(), key=lambda run: run.data.tags["level"])
    assert [run.data.tags["mlflow.parentRunId"] for run in children] == [parent.info.run_id] * 4
    assert parent.data.metrics["val_macro_f1"] == trials.best.val_macro_f1
    assert {run.data.metrics["val_macro_f1"] for run in children} == {
        each.val_macro_f1 for each in trials.tried
    }
    best = with_settings(compose(KNN), trials.best.settings).model
    model = compose_for_stage("model=knn_searched").model
    (seen,) = model.pop("seen").values()
    assert model == best and (seen["dataset"], len(seen["people"])) == ("wisdm", 4)

    here.mlflow().delete_run(children[0].info.run_id)
    main(["track"])
    assert len(here.runs()) == 5


@pytest.mark.slow
def test_a_killed_search_keeps_its_trials(here):
    process = here.start("harlab", "search", *KNN)
    for line in process.stdout:
        if "trial 2" in line:
            break
    process.send_signal(signal.SIGKILL)
    process.communicate()
    main(["search", *KNN, "--minutes", "1e-9"])
    assert [each.number for each in searched().tried[:3]] == [0, 1, 2]


@pytest.mark.parametrize("added_since", ["", '{"op_code":0}\n'])
def test_it_goes_on_after_a_full_disk_left_half_a_line(here, added_since):
    main(["search", *KNN, "--trials", "2"])
    first, (journal,) = searched().tried, here.folder.glob("sweeps/*/optuna.log")
    journal.write_text(journal.read_text() + '{"op_code":4,"wor' + added_since)
    main(["search", *KNN, "--trials", "3"])
    assert searched().tried[:2] == first and len(searched().tried) > 2


def test_a_trial_that_fails_does_not_end_it(here, tmp_path):
    space = Space(settings={"model.estimator.n_neighbors": "1000, 3"})
    trials = Search(compose(KNN), space, 1, 6).run(tmp_path / "search")
    faults = {bool(each.fault): each.settings for each in trials.tried[1:]}
    assert faults == {
        True: {"model.estimator.n_neighbors": 1000},
        False: {"model.estimator.n_neighbors": 3},
    }
    assert not trials.best.fault


def test_every_model_has_a_space_that_builds(in_workspace):
    problem = Problem("met", ["a/x", "b/x", "b/y"], list(CHANNELS), 50, 150, 75)
    for file in Path("conf/model").glob("*.yaml"):
        experiment = compose([f"model={file.stem}"])
        study = optuna.create_study(sampler=optuna.samplers.RandomSampler(0))
        changed = with_settings(experiment, Space.find(experiment).suggest(study.ask()))
        assert changed.model != experiment.model
        learner = learner_of(changed)
        if hasattr(learner, "estimator"):
            learner.estimator._validate_params()
        else:
            learner.optimizers(learner.build(problem), 10)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("split.folds: choice(2, 3)", "only keys under model"),
        ("model.epochs: '3'", "takes choice"),
        ("model.optimizer.lr: tag(log, interval(0, 1))", "low > 0"),
    ],
)
def test_a_bad_space_is_named(here, settings, message):
    Path("conf/search/own.yaml").write_text(f"settings:\n  {settings}")
    with pytest.raises(HarlabError, match=f"own.yaml.*{message}"):
        Space.find(compose(), "own")
