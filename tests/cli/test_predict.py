import json
import re
import shutil
import subprocess
import sys
from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pytest

from harlab.cli import main

BODY = ["--weight", "70", "--height", "175", "--age", "25", "--sex", "male"]
# Half a minute before a new day, ISO week, month and year.
NEW_YEAR = datetime(2023, 12, 31, 23, 59, 30, tzinfo=UTC).timestamp()


@pytest.fixture
def write(tmp_path, motion, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write_file(name, *spans, start=0.0, gravity=1, rate=50):
        time, values = motion(*spans, rate=rate)
        rows = np.column_stack([start + time, values - [0, 0, 1 - gravity]])
        np.savetxt(name, rows, "%.4f", ",", header="time,x (g),y (g),z (g)", comments="")
        return name

    return write_file


@pytest.fixture
def predict(model, capsys):
    """The exit status or message, standard output and standard error."""

    def run(*arguments):
        status = 0
        try:
            main(["predict", "--model", str(model.path), *map(str, arguments)])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def result(predict):
    return lambda *arguments: json.loads(predict("--json", *arguments)[1])


def test_text(write, predict):
    status, out, _ = predict(write("run.csv", (3, 60)), *BODY)
    assert status == 0
    assert "50 Hz" in out and "in g, with gravity, Android sign" in out
    assert re.search(r"vigorous +0:01:00 +1\.0 +100\.0%", out)
    assert "9.3 kcal gross, 8.2 kcal net" in out


def test_a_recording_given_twice_counts_once(write, result):
    shutil.copy(write("a.csv", (1, 31)), "copy.csv")
    content = result("a.csv", "copy.csv", ".", write("b.csv", (0, 9)))
    assert content["seconds"] == {"sedentary": 9, "light": 30, "moderate": 0, "vigorous": 0}
    assert content["unclassified_seconds"] == 1
    assert len(content["duplicates"]) == 4


def test_the_same_minutes_count_once(write, result):
    first = write("a.csv", (1, 30), start=NEW_YEAR)
    second = write("b.csv", (2, 30), start=NEW_YEAR + 20)
    next_day = write("c.csv", (1, 30), start=NEW_YEAR + 86400)
    content = result(first, second, next_day)
    assert content["seconds"] == {"sedentary": 0, "light": 60, "moderate": 20, "vigorous": 0}
    assert content["unclassified_seconds"] == 0


def test_history_splits_at_midnight_in_the_given_zone(write, result):
    name = write("a.csv", (1, 90), start=NEW_YEAR - 0.5)
    light = {
        period: {label: each["seconds"]["light"] for label, each in known.items()}
        for period, known in result(name)["history"].items()
    }
    assert light == {
        "hour": {"23": 30.5, "00": 59.5},
        "day": {"2023-12-31": 30.5, "2024-01-01": 59.5},
        "week": {"2023-W52": 30.5, "2024-W01": 59.5},
        "month": {"2023-12": 30.5, "2024-01": 59.5},
        "year": {"2023": 30.5, "2024": 59.5},
    }
    assert list(result(name, "--timezone", "Asia/Kolkata")["history"]["hour"]) == ["05"]


@pytest.mark.parametrize(("name", "read"), [("w.csv", pd.read_csv), ("w.parquet", pd.read_parquet)])
def test_the_table_of_windows_adds_up(name, read, write, result):
    content = result(write("a.csv", (0, 12), (3, 12), start=NEW_YEAR), "--windows", name, *BODY)
    table = read(name)
    assert table["time"][1] == "2023-12-31T23:59:31.500+00:00"
    spent = table.groupby("class")["counted_seconds"].sum().to_dict()
    assert spent == {label: seconds for label, seconds in content["seconds"].items() if seconds}
    assert table["net_kcal"].sum() == pytest.approx(content["kcal"]["net"], abs=1e-3)


def test_steps_cadence_and_brisk_minutes(write, predict, result):
    name = write("a.csv", (1, 90), start=NEW_YEAR)
    content = result(name, "--windows", "w.csv")
    assert (content["steps"], content["cadence"], content["brisk_minutes"]) == (180, 120, 1.5)
    assert [day["steps"] for day in content["history"]["day"].values()] == [60, 120]
    assert pd.read_csv("w.csv")["steps"].sum() == pytest.approx(180, abs=0.5)
    assert "steps: 180 at 120 a minute; 1.5 brisk minutes" in predict(name)[1]


def test_time_on_a_table_has_no_class_and_no_energy(write, predict, result, tmp_path):
    name = write("a.csv", (0, 5700), start=NEW_YEAR, rate=10)
    content = result(name, *BODY, "--windows", "w.csv", "--html", "r.html")
    assert content["not_worn_seconds"] == pytest.approx(5700, abs=0.1)
    assert (sum(content["seconds"].values()), content["kcal"]["gross"]) == (0, 0)
    assert content["history"]["day"]["2023-12-31"]["not_worn_seconds"] == 30
    (row,) = pd.read_csv("w.csv").to_dict("records")
    assert row["not_worn_seconds"] == content["not_worn_seconds"] and pd.isna(row["class"])
    assert "<b>1:35:00</b>not worn" in (tmp_path / "r.html").read_text()
    assert re.search(r"not worn +1:35:00 +95\.0 +100\.0%", predict(name)[1])
    unchecked = result(name, "--no-wear-check")
    assert unchecked["not_worn_seconds"] == 0 and unchecked["seconds"]["sedentary"] > 5690


def test_a_stuck_axis_is_unclassified(write, result):
    rows = np.loadtxt(write("a.csv", (0, 90)), delimiter=",", skiprows=1)
    rows[1500:3000, 3] = 7.99
    np.savetxt("a.csv", rows, "%.4f", ",", header="time,x (g),y (g),z (g)", comments="")
    content = result("a.csv")
    assert (content["seconds"]["sedentary"], content["unclassified_seconds"]) == (60, 30)
    assert "30.0 s unclassified: an axis was stuck" in content["recordings"][0]["found"]["notes"]


@pytest.mark.parametrize(("name", "cell"), [(" =1+1", "' =1+1"), ("-1", "-1")])
def test_only_a_class_like_a_formula_gets_an_apostrophe(name, cell, write, predict, model_file):
    odd = model_file(classes=["a", name, "c", "d"], met_values={})
    predict(write("a.csv", (1, 12)), "--model", odd, "--windows", "w.csv")
    assert set(pd.read_csv("w.csv", dtype=str)["class"]) == {cell}


def test_names_stay_text(write, predict, model_file, tmp_path):
    odd = model_file(classes=["a", "=1+1<b>", "c", "d"], met_values={})
    name = write("=SUM(1)<script>.csv", (1, 60), start=NEW_YEAR)
    assert predict(name, "--model", odd, "--windows", "w.csv", "--html", "r.html")[0] == 0
    row = pd.read_csv("w.csv").iloc[0]
    assert (row["source"], row["class"]) == (f"'{name}", "'=1+1<b>")
    page = (tmp_path / "r.html").read_text()
    assert "&lt;script&gt;" in page and "1+1&lt;b&gt;" in page
    assert not re.search(r"<script|1<b>|https?:|src=|href=", page)
    assert all(each in page for each in ("<svg", "Hours of the day", "2024-W01", "By year"))


def test_another_task_runs_from_its_metadata(write, result, model_file):
    classes = ["lying/normal", "lying/coughing", "sitting/coughing", "sitting/normal"]
    shape = {"rate_hz": 25, "window_samples": 50, "hop_samples": 5}
    other = model_file(
        classes=classes, class_parts=["activity", "breathing"], met_values={}, **shape
    )
    content = result(write("a.csv", (1, 10)), write("b.csv", (2, 4)), "--model", other, *BODY)
    assert content["seconds_by_part"] == {
        "activity": {"lying": 10, "sitting": 4},
        "breathing": {"normal": 0, "coughing": 14},
    }
    assert "kcal" not in content


def test_refusals_are_one_line(write, predict, model_file, tmp_path):
    good = write("good.csv", (1, 9))
    before = (tmp_path / good).read_bytes()
    needs_gravity = model_file(accepts_no_gravity=False)
    for arguments, cause in [
        ([write("short.csv", (1, 2))], "short.csv: it lasts 2.00 s, shorter than one window"),
        (["absent.csv"], "absent.csv: No such file"),
        ([good, "--model", good], "good.csv: not a usable model"),
        ([good, "--model", model_file(channels=list("abcdefghijkl"))], "12 channels"),
        ([write("free.csv", (1, 9), gravity=0), "--model", needs_gravity], "free.csv: gravity"),
        ([good, "--windows", f"./{good}"], "is an input"),
        ([".", "--windows", good], "among the inputs"),
        ([good, "--height", "175"], "also needs --weight"),
        ([good, "--weight", "7"], "weight is 7, not from 10 to 400 kg"),
        ([good, "--weight", "70", "--height", "1.8"], "height is 1.8, not from 70 to 260 cm"),
        ([good, "--encoding", "klingon"], "encoding is 'klingon'"),
        ([good, "--timezone", "Mars"], "timezone is 'Mars'"),
    ]:
        status, out, err = predict(*arguments)
        (line,) = (err or status).splitlines()
        assert status and cause in line and not out
    assert (tmp_path / good).read_bytes() == before


def test_one_bad_file_does_not_hide_the_others(write, predict):
    status, out, err = predict("absent.csv", write("good.csv", (1, 9)), "--json")
    assert (status, json.loads(out)["seconds"]["light"]) == (1, 9)
    assert json.loads(out)["errors"] == [err.removeprefix("harlab: ").strip()]


def test_standard_input_answers_live_and_agrees_with_the_file(write, result, model, tmp_path):
    name = write("a.csv", (0, 12), (3, 13))
    lines = (tmp_path / name).read_bytes().splitlines(keepends=True)
    command = [sys.executable, "-m", "harlab", "predict", "-", "--json", "--model", model.path]
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(command, **pipes) as process:
        process.stdin.writelines(lines[:200])
        process.stdin.flush()
        assert b"sedentary" in process.stderr.readline()
        output, later_lines = process.communicate(b"".join(lines[200:]))
    assert later_lines.count(b"\n") == 14
    live = json.loads(output)
    whole = result(name)
    assert (live["seconds"], live["unclassified_seconds"]) == (whole["seconds"], 1)
    assert live["steps"] == whole["steps"] > 0


def test_the_shipped_model_runs_without_the_training_stack(write):
    script = (
        "import sys; from harlab.cli import main; main(['predict', sys.argv[1], '--json']);"
        "heavy = {'torch', 'pytorch_lightning', 'mlflow', 'dvc', 'hydra', 'pandas', 'scipy'};"
        "sys.exit(', '.join(heavy & set(sys.modules)) or 0)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, write("a.csv", (0, 9))], capture_output=True
    )
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["seconds"]["sedentary"] == 9
