"""On simulated people."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pandas as pd
import psutil
import pytest
from cli.conftest import BEFORE_MIDNIGHT
from filelock import FileLock

from harlab.errors import HarlabError


def test_a_row_for_each_person_and_day(write, cohort):
    write("p1.csv.gz", (1, 180))
    write("p2/1.csv", (0, 60))
    write("p2/later/2.csv", (3, 30), start=BEFORE_MIDNIGHT + 7200)
    write("=p3.01.csv", (1, 120), start=0)
    Path("people/README.md").write_text("Simulated.")
    status, _, err = cohort("--valid-hours", 1 / 60)
    table = pd.read_csv("cohort.csv").fillna({"date": ""})
    shown = ["person", "date", "valid", "wear_minutes", "lpa_minutes", "steps", "brisk_minutes"]
    assert table[shown].to_numpy().tolist() == [
        ["'=p3.01", "", False, 2, 2, 240, 2],
        ["p1", "2024-03-05", True, 1, 1, 120, 1],
        ["p1", "2024-03-06", True, 2, 2, 240, 2],
        ["p2", "2024-03-05", True, 1, 0, 0, 0],
        ["p2", "2024-03-06", False, 0.5, 0, 60, 0.5],
    ]
    assert status == 0 and "3/3" in err
    assert "it has no dates" in pd.read_csv("cohort.notes.csv")["text"][0]


def test_a_bad_file_costs_only_its_own_rows(write, cohort):
    write("p1/good.csv", (1, 30))
    write("p1/short.csv", (1, 1))
    Path("people/p2.zip").write_bytes(b"PK cut short")
    for _ in range(2):
        status, _, err = cohort()
        assert status == 1 and "short.csv: it lasts" in err and "p2.zip" in err
        assert pd.read_csv("cohort.csv")["person"].tolist() == ["p1"]
        assert pd.read_csv("cohort.notes.csv")["kind"].tolist() == ["error", "error"]


def test_only_what_changed_is_measured_again(write, cohort, model_file):
    write("p1.csv", (1, 30))
    write("p2.csv", (1, 30))
    assert "done before 0" in cohort()[1]
    assert "done before 2" in cohort("--valid-hours", 0)[1]
    assert pd.read_csv("cohort.csv")["valid"].all()
    write("p2.csv", (1, 60))
    assert "done before 1" in cohort()[1]
    assert pd.read_csv("cohort.csv")["steps"].tolist() == [60, 120]
    next(Path("cohort.cache").glob("*.json")).write_text("[")
    assert "done before 1" in cohort()[1]
    assert "done before 0" in cohort("--timezone", "Asia/Tokyo")[1]
    other = model_file(task="other")
    assert "done before 0" in cohort("--timezone", "Asia/Tokyo", "--model", other)[1]
    assert set(pd.read_csv("cohort.csv")["date"]) == {"2024-03-06"}


def test_refusals(write, cohort):
    write("p1.csv", (1, 9))
    for arguments, cause in [
        (["--out", "people/p1.csv"], "among the inputs"),
        (["--out", "days.xlsx"], "writes a .csv"),
        (["--valid-hours", "600"], "from 0 to 24"),
        (["--jobs", "0"], "1 or more"),
        (["--pattern", "{id}.csv"], "needs {person}"),
        (["--pattern", "{person}.cwa"], "no path matches"),
        (["--out", "busy.csv"], "another run"),
    ]:
        Path("busy.cache").mkdir(exist_ok=True)
        with FileLock("busy.cache/lock"), pytest.raises(HarlabError, match=cause):
            cohort(*arguments)


def suspended_worker(run):
    with suppress(psutil.NoSuchProcess):  # A process may end just after it was listed.
        for server in run.children():
            for worker in server.children():
                worker.suspend()
                return worker
    return None


@pytest.fixture
def held_run(write, model):
    """A run that has done p1, and its worker, which is held still at p2."""
    write("p1.csv", (1, 30))
    write("p2.csv", (1, 3000))
    write("p3.csv", (1, 30))
    command = [
        sys.executable,
        "-m",
        "harlab",
        "cohort",
        "people",
        "--jobs=1",
        "--timezone=UTC",
        "--model",
        model.path,
    ]
    with psutil.Popen(command, stderr=subprocess.PIPE, bufsize=0, start_new_session=True) as run:
        progress = b""
        while b"1/3" not in progress:
            progress += run.stderr.read(1) or pytest.fail(progress.decode())
        while not (worker := suspended_worker(run)):
            assert run.poll() is None
            time.sleep(0.002)
        yield run, worker


@pytest.mark.skipif(os.name != "posix", reason="sends signals")
class TestStopping:
    def test_ctrl_c_keeps_who_is_done(self, held_run, cohort):
        run, worker = held_run
        os.killpg(run.pid, signal.SIGINT)
        err = run.communicate()[1].decode()
        assert run.returncode == 130 and "goes on from here" in err and "Traceback" not in err
        assert not worker.is_running() and not Path("cohort.csv").exists()
        assert "done before 1" in cohort()[1]

    def test_a_killed_run_leaves_no_worker_and_goes_on(self, held_run, cohort):
        run, worker = held_run
        run.kill()
        worker.resume()
        run.communicate()  # Its pipe closes with the last process that holds it.
        assert "done before 1" in cohort()[1]
        assert set(pd.read_csv("cohort.csv")["person"]) == {"p1", "p2", "p3"}

    def test_a_killed_worker_costs_one_person_until_the_next_run(self, held_run, cohort):
        run, worker = held_run
        worker.kill()
        assert b"p2.csv: its process died" in run.communicate()[1]
        assert pd.read_csv("cohort.csv")["person"].tolist() == ["p1", "p3"]
        status, out, _ = cohort()
        assert status == 0 and "done before 2" in out
