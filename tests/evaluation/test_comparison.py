"""`harlab compare`, on results that are written here, so that their right scores are known."""

import numpy as np
import pandas as pd
import pytest
from sklearn import metrics as reference

from harlab.cli import main
from harlab.errors import HarlabError
from harlab.evaluation import metrics
from harlab.evaluation.comparison import compare
from harlab.evaluation.figures import confusion_figure
from harlab.evaluation.statistics import score_interval
from harlab.evaluation.tables import latex
from harlab.results import Result
from harlab.storage import write_json

CLASSES = ["a", "b_1", "c&d"]


def predictions(random, people, accuracies, classes=3, windows=60):
    """Each wrong prediction is the next class."""
    table = pd.DataFrame({"person": np.repeat([f"p{each}" for each in people], windows)})
    table["target"] = table.index % classes
    is_wrong = random.random(len(table)) > np.repeat(np.resize(accuracies, len(people)), windows)
    return table.assign(predicted=(table["target"] + is_wrong) % classes, dataset="d")


@pytest.fixture
def result(tmp_path):
    def write(name, accuracy, people=range(8), seconds=3, classes=CLASSES, validation=1, at=None):
        folder = tmp_path / (at or f"results/{name}")
        tested = predictions(np.random.default_rng(0), people, accuracy)
        parts = {
            "test": tested,
            "validation": predictions(np.random.default_rng(0), [9], validation),
        }
        table = pd.concat(parts, names=["condition", "window"]).reset_index()
        curves = [{"epoch": 1, "train_loss": 1.0}]
        write_json(folder / "seed_0/fit.json", {"fit_seconds": 1, "curves": curves})
        table.to_parquet(folder / "seed_0/predictions.parquet")
        config = {"choices": {"split": "mine"}, "window": {"seconds": seconds}}
        made = Result(folder, name, name, [0], classes, False, False, "", "", "", {"d": ""}, config)
        made.save()
        return made

    return write


def test_the_metrics_from_counts_are_scikit_learns():
    table = predictions(np.random.default_rng(0), range(3), 0.7).iloc[:-1].query("target < 2")
    sums, pair = (
        metrics.counts_by_person(table, 4).sum().to_numpy(),
        (table["target"], table["predicted"]),
    )
    assert {name: of(sums) for name, of in metrics.FROM_COUNTS.items()} == pytest.approx(
        {
            "accuracy": reference.accuracy_score(*pair),
            "macro_f1": reference.f1_score(*pair, average="macro", labels=[0, 1]),
            "f1": reference.f1_score(*pair, average="weighted"),
            "balanced_accuracy": reference.recall_score(*pair, average="macro", labels=[0, 1]),
        }
    )


@pytest.mark.parametrize("seed", range(5))
def test_scores_and_confusions_are_scikit_learns(seed):
    random = np.random.default_rng(seed)
    pair = random.choice([0, 1, 3, 4], 50), random.choice([0, 1, 2, 3], 50)
    table = pd.DataFrame({"target": pair[0], "predicted": pair[1]})
    options = {"labels": [0, 1, 3, 4], "zero_division": 0}
    expected = reference.precision_recall_fscore_support(*pair, **options)
    assert metrics.per_class(table, options["labels"]).T.to_numpy() == pytest.approx(
        np.array(expected)
    )
    weighted = reference.precision_recall_fscore_support(*pair, average="weighted", **options)
    macro = reference.f1_score(*pair, average="macro", **options)
    scores = [reference.accuracy_score(*pair), *weighted[:3], macro]
    assert list(metrics.score(table).values()) == pytest.approx(scores)
    counts = metrics.confusion(table, list("abcdef")).to_numpy()
    assert (counts == reference.confusion_matrix(*pair, labels=range(6))).all()


@pytest.mark.parametrize("people", [3, 5, 8, 30])
def test_the_interval_of_macro_f1_holds(people):
    random, held = np.random.default_rng(people), 0
    for _ in range(200):
        table = predictions(random, range(people), random.beta(8, 2, people))
        counts = metrics.counts_by_person(table, 3).to_numpy()
        found = score_interval(counts, metrics.FROM_COUNTS["macro_f1"])
        held += found.low <= 0.8 <= found.high
    assert held / 200 >= 0.95


def test_p_is_exact_and_corrected_and_the_baseline_is_chosen_on_validation(result):
    results = [result("good", 0.95, validation=0.5), result("bad", 0.5), result("same", 0.5)]
    table = compare(results, metric="macro_f1").set_index("model")
    assert table.index.tolist() == ["bad", "good", "same"]
    assert table["p_uncorrected"].tolist()[1:] == [1 / 128, 1]
    assert table["p"].tolist()[1:] == [1 / 64, 1]
    good = table.loc["good"]
    assert good["difference"] == pytest.approx(good["macro_f1"] - table["macro_f1"]["bad"])
    assert 0 < good["difference_low"] < good["difference"] < good["difference_high"]
    assert (good["people_won"], good["people_lost"]) == (8, 0)


def test_it_says_what_it_paired_or_refuses(result, capsys):
    first = result("first", 0.9)
    assert "same 480 windows of 8 people" in compare([first, result("twin", 0.8)]).attrs["method"]
    assert not capsys.readouterr().err
    compare([first, result("short", 0.8, seconds=2)])
    assert "The windows differ" in capsys.readouterr().err
    assert set(compare([first, result("fewer", 0.8, people=range(6))])["people"]) == {6}
    assert "not every model tested them: p6, p7" in capsys.readouterr().err
    for fault, other in {
        "no person was tested by all": result("others", 0.8, people=[20]),
        "has the classes": result("classes", 0.8, classes=list("xyz")),
        "nowhere has no finished result": "nowhere",
    }.items():
        with pytest.raises(HarlabError, match=fault):
            compare([first, other])


def test_the_command_replaces_its_own_files_and_no_others(result, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result("a_50%", 0.5), result("b", 0.9)
    main(["compare", "results", "--out", "."])
    assert (tmp_path / "confusion_b.pdf").read_bytes().startswith(b"%PDF")
    main(["compare", "results", "--out", ".", "--figures", "svg", "--baseline", "b"])
    stems = "models", "classes", "people", "costs"
    tables = {f"{a}.{b}" for a in stems for b in ("csv", "md", "tex")}
    figures = {f"{each}.svg" for each in ("people", "curves", "confusion_a_50", "confusion_b")}
    assert {each.name for each in tmp_path.iterdir()} == {
        *tables,
        *figures,
        "comparison.json",
        "results",
    }
    assert r"{a\_50\%} & " in (tmp_path / "models.tex").read_text()
    assert r"{c\&d} & " in (tmp_path / "classes.tex").read_text()


def test_what_sweeps_lack_is_named_and_the_rest_is_compared(result, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_json(tmp_path / "sweeps/1/sweep.json", {"jobs": ["a", "broken", "b", "late"]})
    result("a", 0.5, at="sweeps/1/0"), result("b", 0.9, at="sweeps/1/2")
    write_json(tmp_path / "sweeps/2/sweep.json", {"jobs": ["single"]})
    for note in ("1/1.failed.txt", "2/0.failed.txt"):
        (tmp_path / "sweeps" / note).write_text("The cause.")
    (tmp_path / "sweeps/search-knn").mkdir()
    main(["compare", "sweeps/1", "sweeps/2", "sweeps/search-knn", "--figures", "svg"])
    assert capsys.readouterr().err.splitlines() == [
        "harlab: left out of sweeps/1: broken (failed), late (not finished)",
        "harlab: left out of sweeps/2: single (failed)",
        "harlab: left out of sweeps/search-knn: everything, as it has no test results",
    ]
    assert sorted(pd.read_csv("comparison/models.csv")["model"]) == ["a", "b"]
    with pytest.raises(SystemExit, match="no finished results"):
        main(["compare", "sweeps/2"])
    with pytest.raises(SystemExit, match="sweeps/3 has no finished result"):
        main(["compare", "sweeps/1", "sweeps/3"])


@pytest.mark.parametrize(("kept", "fault"), [(0, "damaged"), (900, "damaged"), (None, "missing")])
def test_lost_predictions_are_named_with_the_remedy(kept, fault, result, tmp_path):
    write_json(tmp_path / "sweep/sweep.json", {"jobs": ["a"]})
    remedies = {"sweep/0": f"harlab train --again {tmp_path / 'sweep'}", "models/a": "dvc repro -f"}
    for folder, remedy in remedies.items():
        made, file = result("a", 0.5, at=folder), tmp_path / folder / "seed_0/predictions.parquet"
        if kept is None:
            file.unlink()
        else:
            file.write_bytes(file.read_bytes()[:kept])
        with pytest.raises(HarlabError) as error:
            made.predictions(0)
        assert str(error.value).startswith(f"{file} is {fault}")
        assert str(error.value).endswith(f"`{remedy}`")


def test_latex_has_minus_signs_and_escapes_every_sign():
    text = latex(pd.DataFrame({"x^2": ["[a-b]\\"], "y": ["-1 [-2, –]"]}), "#1", "tab:x")
    assert r"{[a-b]\textbackslash{}} & $-$1 [$-$2, --] \\" in text
    assert r"x\textasciicircum{}2 & y" in text and r"\caption{\#1}" in text
    twins = pd.DataFrame([["<a|b>", "-1"]], columns=["Class", "Class"])
    assert r"{\textless{}a\textbar{}b\textgreater{}} & $-$1 \\" in latex(twins, "", "tab:x")


def test_the_numbers_of_19_classes_do_not_touch():
    names = [f"a long name of class {number}" for number in range(19)]
    figure = confusion_figure(pd.DataFrame(np.eye(19) * 82 + 1, names, names))
    figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in figure.axes[0].texts]
    assert len(boxes) == 19 * 19
    assert all(box.count_overlaps(boxes) == 1 for box in boxes[::20])
