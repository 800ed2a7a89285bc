"""What a paper takes from `harlab compare`, on simulated results whose right scores are known."""

import re
from itertools import count

import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread
from scipy import stats
from sklearn.metrics import f1_score

from harlab.cli import main
from harlab.errors import HarlabError
from harlab.evaluation import leaderboard, scores
from harlab.evaluation.comparison import compare
from harlab.evaluation.paper_figures import rank_groups
from harlab.evaluation.tables import scores_table
from harlab.experiments.refit import best_of
from harlab.results import Result
from harlab.storage import write_json

WINDOWS = 60
PUBLISHED = {"Theirs": {"x": 0.8, "y": 0.6, "z": 0.1}, "Older": {"x": 0.5, "y": 0.4, "z": 0.1}}
ARENA = {"name": "Arena", "metric": "arena_f1", "published": PUBLISHED}


def person(number, dataset, accuracy, targets=(0, 1, 2)):
    """The last windows are taken for the next class, and every prediction is 90% sure."""
    rows = np.arange(WINDOWS)
    target = np.resize(targets, WINDOWS)
    table = pd.DataFrame({"window": number * WINDOWS + rows, "target": target, "dataset": dataset})
    table["predicted"] = (target + (rows >= round(accuracy * WINDOWS))) % 3
    table[["p_a", "p_b", "p_c"]] = 0.05 + 0.85 * np.eye(3)[table["predicted"]]
    return table.assign(
        person=f"{dataset}/{number}", subject=str(number), placement=f"at {dataset}"
    )


@pytest.fixture
def result(tmp_path):
    numbers = count()

    def write(name, accuracy=0.9, dataset="x", tested=None, config=None, **fields):
        """`tested` has each seed's people. By default there are two folds of four."""
        folder = tmp_path / f"results/{next(numbers)}"
        tested = tested or {
            s: [person(4 * s + n, dataset, accuracy) for n in range(4)] for s in (0, 1)
        }
        for seed, people in tested.items():
            parts = {"test": pd.concat(people), "validation": person(99, "v", accuracy, (0, 1))}
            table = pd.concat(parts, names=["condition"]).reset_index(level=0)
            curves = [{"epoch": n, "train_loss": 1 / n, "val_loss": 2 / n} for n in (1, 2)]
            fit = {"fit_seconds": 1, "parameters": 7, "curves": curves}
            write_json(folder / f"seed_{seed}/fit.json", fit)
            table.to_parquet(folder / f"seed_{seed}/predictions.parquet", index=False)
        settings = {"choices": {"split": "mine", "model": name.split()[0]}, "window": {}}
        hashes = {rows["dataset"][0]: "" for people in tested.values() for rows in people}
        own = {"classes": list("abc"), "leaky": False, "folds": 2, "export_fault": "none"} | fields
        blank = dict.fromkeys(["key", "parity", "cut", "git_commit"], "")
        made = Result(
            folder,
            name,
            seeds=list(tested),
            simulated=False,
            data_hashes=hashes,
            config=settings | (config or {}),
            **blank,
            **own,
        )
        made.save()
        return made

    return write


def on_sets(result, accuracies, **more):
    return [
        result(f"{model} dataset={dataset}", accuracy, dataset, **more)
        for model, each in accuracies.items()
        for dataset, accuracy in zip("xyz", each, strict=False)
        if accuracy
    ]


def test_models_by_data_sets_have_ranks_friedmans_test_and_a_diagram(result, tmp_path):
    accuracies = {"c": [0.5, 0.6, 0.7], "a": [0.9, 0.9, 0.7], "b": [0.8, 0.9, 0.6]}
    table = compare(on_sets(result, accuracies), folder=tmp_path / "out", figures="png")
    assert table["model"].tolist() == ["a", "b", "c"]
    assert table[list("xyz")].to_numpy() == pytest.approx(np.array([accuracies[m] for m in "abc"]))
    assert table["mean_rank"].tolist() == pytest.approx([4 / 3, 6.5 / 3, 7.5 / 3])
    assert table.attrs["friedman_p"] == pytest.approx(
        stats.friedmanchisquare(*accuracies.values()).pvalue
    )
    # Demšar's table has 2.343 for three models.
    assert table.attrs["critical_difference"] == pytest.approx(2.343 * (12 / 18) ** 0.5, abs=1e-3)
    assert imread(tmp_path / "out/ranks.png").shape[1] == 3.3 * 300
    assert r"Friedman's test: $\chi$$^2$(2)" in (tmp_path / "out/datasets.tex").read_text()


def test_bars_join_the_longest_runs_within_the_critical_difference():
    assert rank_groups(np.array([1, 1.5, 2.2, 2.3, 5]), 1) == [(0, 1), (1, 3)]


@pytest.mark.parametrize(
    ("accuracies", "ranks", "said"),
    [
        ({"a": [0.9, 0.9], "b": [0.8, 0.8], "c": [1, None]}, [1, 2, np.nan], "lacks a score: c."),
        ({"a": [0.9, 0.9, 0.5], "b": [0.8, 0.8, None]}, [1, 2], "lacks a score: z."),
        ({"a": [0.9, None], "b": [None, 0.8]}, [np.nan] * 2, "nothing is ranked"),
        ({"a": [0.9, 0.8], "b": [0.9, 0.8], "c": [0.9, 0.8]}, [2, 2, 2], "p = 1.0000"),
        ({"a": [0.9, 0.9], "b": [0.8, 0.8]}, [1, 2], "Friedman's test takes three models"),
        ({"a": [0.9, 0.8]}, [1], "takes two models and two data sets"),
    ],
)
def test_missing_cells_ties_and_few_models_are_said(result, accuracies, ranks, said):
    table = compare(on_sets(result, accuracies))
    assert table["mean_rank"].tolist() == pytest.approx(ranks, nan_ok=True)
    assert said in table.attrs["method"]


@pytest.mark.parametrize(("protocol", "at"), [("DatasetFolds", ""), ("PlacementFolds", "at ")])
def test_each_left_out_target_is_a_column_without_its_untrained_class(result, protocol, at):
    only_here = person(2, "y", 0, [2])
    tested = {0: [person(0, "x", 1, (0, 1))], 1: [person(1, "y", 1, (0, 1)), only_here]}
    made = result("m", tested=tested, config={"split": {"_target_": f"harlab.{protocol}"}})
    table = compare(made, metric="macro_f1")
    assert table.loc[0, [f"{at}x", f"{at}y", "macro_f1"]].tolist() == [1, 1, 1]
    assert f"Not scored on {at}y, as nothing else has them to train on: c." in table.attrs["method"]
    runs = scores.runs(made)
    assert runs[["left_out", "macro_f1"]].to_numpy().tolist() == [[f"{at}x", 1], [f"{at}y", 1]]


def test_a_target_with_no_trained_class_has_no_score(result):
    tested = {0: [person(0, "x", 1, (0, 1))], 1: [person(1, "y", 0, [2])]}
    made = result("m", tested=tested, config={"split": {"_target_": "DatasetFolds"}})
    assert scores.runs(made)["accuracy"].tolist() == pytest.approx([1, np.nan], nan_ok=True)
    assert compare(made, metric="arena_f1")["windows"].tolist() == [WINDOWS]


def test_arena_f1_scores_a_class_that_a_fold_lacks_as_zero(result):
    tested = {0: [person(0, "x", 0.8), person(1, "x", 0.6)], 1: [person(2, "x", 0.9, (0, 1))]}
    folds = [pd.concat(each) for each in tested.values()]
    options = {"labels": range(3), "average": "macro", "zero_division": 0}
    expected = np.mean([f1_score(each["target"], each["predicted"], **options) for each in folds])
    made = result("m", tested=tested, config={"benchmark": ARENA}, leaky=True)
    assert compare(made).set_index("model")["leaky"]["m"]
    assert compare(made).set_index("model")["x"].to_dict() == pytest.approx(
        {"Theirs (quoted)": 0.8, "m": expected, "Older (quoted)": 0.5}
    )
    assert not compare(made, metric="accuracy")["quoted"].any()


def test_the_benchmarks_table_has_the_users_model_among_the_quoted(result, tmp_path, capsys):
    config = {"benchmark": ARENA}
    result("mine dataset=x", 0.9, "x", config=config, folds=10)
    result("mine dataset=y", 0.5, "y", config=config, leaky=True, leak="it saw y/0")
    main(["compare", str(tmp_path / "results"), "--out", str(tmp_path / "out")])
    output = re.sub(" +", " ", capsys.readouterr().out)
    assert "| mine | 90.0 | 50.0 (leaky) | 70.0 | 1.50 |" in output
    assert "| Theirs (quoted) | 80.0 | 60.0 | 70.0 | 1.50 |" in output
    assert "Not every fold was run for mine on x." in output and "mine: it saw y/0." in output


def test_a_leaky_model_is_neither_a_sweeps_best_nor_the_default_baseline(result):
    inflated, weak = result("inflated", 1, leaky=True), result("weak", 0.5, leaky=True)
    sound = result("sound", 0.7)
    assert best_of([inflated, sound]) is sound and best_of([weak, inflated]) is inflated
    assert compare([inflated, sound]).attrs["baseline"] == "sound"
    assert compare([weak, inflated]).attrs["baseline"] == "inflated"


def test_a_lower_calibration_error_wins(result):
    table = compare([result("off", 0.6), result("true", 0.9)], "off", "calibration_error")
    assert table["calibration_error"].tolist() == pytest.approx([0.3, 0])
    assert table.loc[1, ["people_won", "people_lost", "parameters"]].tolist() == [8, 0, 7]
    ranked = compare(
        on_sets(result, {"off": [0.6] * 2, "true": [0.9] * 2}), None, "calibration_error"
    )
    assert ranked["model"].tolist() == ["true", "off"]


def test_initialisation_seeds_are_one_row_with_a_short_name(result, tmp_path):
    results = [
        result(
            f"net +model.start={start} model.network.width={width}",
            accuracy,
            config={"model": {"start": start, "network": {"width": width}}},
        )
        for width, each in {8: [0.7, 0.8, 0.9], 16: [0.5, 0.6]}.items()
        for start, accuracy in enumerate(each)
    ]
    table = compare(results, results[4].name, folder=tmp_path / "out")
    assert table["model"].tolist() == ["net width=16", "net width=8"]
    columns = ["accuracy", "accuracy_std", "starts", "windows", "p"]
    assert table.loc[1, columns].tolist() == pytest.approx([0.8, 0.1, 3, 8 * WINDOWS, 1 / 128])
    assert r"80.0 $\pm$ 10.0 [" in (tmp_path / "out/models.tex").read_text()
    assert compare({"first": results[0], "second": results[1]})["model"].tolist() == ["net"]


def test_shares_of_labels_give_a_line_for_each_model_and_baseline(result, tmp_path):
    results = [
        result(
            f"tuned split.label_share={share}{kind}",
            accuracy + share / 10,
            config={"split": {"label_share": share}, "model": {"kind": kind}},
        )
        for share in (1, 0.5)
        for kind, accuracy in {"": 0.8, ": from_nothing": 0.5}.items()
    ]
    compare(results, names={"tuned: from_nothing": "Scratch"}, folder=tmp_path, figures="png")
    curve = pd.read_csv(tmp_path / "shares.csv").pivot_table("score", "model", "label_share")
    assert curve.to_dict("index") == {"tuned": {0.5: 0.85, 1: 0.9}, "Scratch": {0.5: 0.55, 1: 0.6}}
    assert {imread(file).shape[1] for file in tmp_path.glob("*.png")} == {3.3 * 300}
    assert (tmp_path / "shares.png").exists()


def test_the_author_names_the_models(result):
    results = [result("a window.seconds=2"), result("b")]
    for old in ("a window.seconds=2", "a seconds=2"):
        for baseline in (old, "Ours"):
            assert compare(results, baseline, names={old: "Ours"})["model"].tolist() == [
                "Ours",
                "b",
            ]
    with pytest.raises(HarlabError, match="no model c; choose from: a seconds=2; b"):
        compare(results, names={"c": "Ours"})


def test_users_text_stays_text(result, tmp_path):
    result("a", 0.9, "@SUM(1)"), result("b", 0.5, "@SUM(1)")
    names = ["--name", "a", "=cmd()", "--name", "b", "<img src=x> [b](c)"]
    main(["compare", str(tmp_path / "results"), "--out", str(tmp_path), *names])
    table = pd.read_csv(tmp_path / "models.csv")
    assert (table["model"][0], table["difference"][1]) == ("'=cmd()", -0.4)
    assert pd.read_csv(tmp_path / "people.csv")["person"][0] == "'@SUM(1)/0"
    assert not any("<img" in (t := f.read_text()) or "](" in t for f in tmp_path.glob("*.md"))


def test_a_fold_that_was_run_twice_counts_once(result):
    tested = {0: [person(0, "x", 0.9)], 5: [person(0, "x", 0.8)], 1: [person(1, "x", 0.5)]}
    assert compare(result("old", tested=tested, folds=None))["windows"][0] == 2 * WINDOWS
    made = result("m", tested=tested, folds=5)
    table = compare(made)
    assert table.loc[0, ["windows", "accuracy"]].tolist() == pytest.approx([2 * WINDOWS, 0.7])
    assert "Seeds that test a fold again are left out: 5." in table.attrs["method"]
    assert scores.per_person(made)["windows"].tolist() == [WINDOWS] * 2
    board = leaderboard.summarise([made], scores.stacked(scores.runs, [made]))
    assert board["accuracy_mean"].tolist() == pytest.approx([0.7])


def test_the_mean_of_folds_and_the_pooled_macro_f1_have_two_names(result, tmp_path):
    tested = {0: [person(n, "x", 1) for n in range(3)], 1: [person(3, "x", 0.6)]}
    made = result("m", tested=tested)
    board = scores_table(leaderboard.summarise([made], scores.stacked(scores.runs, [made])))
    assert "Fold macro-F1" in board and " 80.0 |" in board and "Macro-F1" not in board
    compare(made, folder=tmp_path)
    text = (tmp_path / "models.tex").read_text()
    assert "Macro-F1 & Fold macro-F1" in text and re.search(r"& 90.0 \[.*\] & 80.0 ", text)


def test_the_caption_says_whose_training_data_was_changed(result):
    net = {"choices": {"split": "s", "augment": "turn"}, "model": {"balance": ["target"]}}
    plain = {"choices": {"split": "s", "augment": "none"}}
    method = compare([result("net", config=net), result("ridge", config=plain)]).attrs["method"]
    assert "augment=turn and balanced sampling for net; augment=none for ridge." in method
