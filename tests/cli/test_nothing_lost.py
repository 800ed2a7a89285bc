"""Faults of folders, disks and clusters, on simulated people."""

import errno
import os
import secrets
import shutil
import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from cli.conftest import BEFORE_MIDNIGHT
from workspaces import ONLY_LOOPBACK, require_network_namespace

from harlab.analysis.cohort.cache import PersonDays, Settings
from harlab.analysis.cohort.participants import Participant
from harlab.cli import main
from harlab.errors import HarlabError
from harlab.recordings import ReadOptions, read_recordings

FULL = OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def tables():
    return {each.name: each.read_bytes() for each in Path().glob("cohort.*") if each.is_file()}


def measured(model, *paths):
    settings = Settings(model.path, "", "none", True, ReadOptions())
    return PersonDays.measure(Participant("p1", list(paths)), settings)[0]


def test_a_dangling_link_is_told_and_a_linked_folder_is_read(write, cohort):
    write("p1/a.csv", (1, 30))
    write("../share/b.csv", (2, 30), start=BEFORE_MIDNIGHT + 3600)
    Path("people/p1/later").symlink_to("../../away")
    Path("people/p1/loop").symlink_to(".")
    status, _, err = cohort()
    assert status == 1 and "p1/later: it is a link to ../../away, which is missing" in err
    Path("share").rename("away")
    assert cohort()[0] == 0 and len(pd.read_csv("cohort.csv")) == 2


def test_a_folder_that_cannot_be_listed_is_told_and_tried_again(write, model, monkeypatch):
    write("p1/a.csv", (1, 30))
    write("p1/locked/b.csv", (1, 30))
    listed = Path.iterdir  # Root may read anything, so no mode could lock the folder.

    def iterdir(path):
        if path.name == "locked":
            raise PermissionError(errno.EACCES, "Permission denied")
        return listed(path)

    monkeypatch.setattr(Path, "iterdir", iterdir)
    days = measured(model, Path("people/p1"))
    assert days.totals and days.errors == ["people/p1/locked: the folder cannot be read"]
    assert days.digest == ""


@pytest.mark.parametrize(("fault", "is_kept"), [(MemoryError, False), (EOFError, True)])
def test_only_a_fault_of_the_file_is_cached(fault, is_kept, write, model, monkeypatch):
    def fail(*_):
        raise fault

    monkeypatch.setattr("harlab.recordings.reader.join_tables", fail)
    days = measured(model, write("p1.csv", (1, 30)))
    assert days.errors and bool(days.digest) == is_kept


@pytest.mark.parametrize("writer", ["numpy.savez_compressed", "harlab.cli.cohort.write_page"])
def test_a_full_disk_changes_no_table(writer, write, cohort, monkeypatch):
    def fail(*_, **__):
        raise FULL

    write("p1.csv", (1, 30))
    cohort("--epochs")
    before = tables()
    write("p2.csv", (1, 30))
    monkeypatch.setattr(writer, fail)
    with pytest.raises((OSError, HarlabError), match=r"cohort\.") as error:
        cohort("--epochs")
    assert "No space left" in str(error.value) and "partial" not in str(error.value)
    assert tables() == before and not list(Path().rglob(".partial*"))


@pytest.mark.parametrize("length", ["minute", "hour"])
def test_who_has_left_is_in_no_table_and_a_narrow_pattern_keeps_the_cache(length, write, cohort):
    for name in ("p1.csv", "p2.csv", "q3.csv"):
        write(name, (1, 200))
    cohort("--epochs", length)
    before = pd.read_csv("cohort.epochs.csv")
    Path("people/p2.csv").unlink()
    assert "done before 2" in cohort()[1]
    assert pd.read_csv("cohort.epochs.csv").values.tolist() == (
        before[before["person"] != "p2"].values.tolist()
    )
    cohort("--pattern", "q{person}.csv")
    assert "done before 2" in cohort()[1]
    assert len(list(Path("cohort.cache").glob("*.json"))) == 3


def test_an_actilife_download_is_one_person(write, cohort):
    write("p1 (2024-07-01).csv", (1, 30))
    write("p1 (2024-07-01)RAW.csv", (1, 30))
    Path("people/p1 (2024-07-01)60sec.agd").write_bytes(b"SQLite format 3\0")
    assert cohort()[0] == 0 and pd.read_csv("cohort.csv")["wear_minutes"].tolist() == [0.5]
    assert "60sec.agd: it holds counts" in Path("cohort.notes.csv").read_text()


@pytest.mark.parametrize("name", ["cohort.csv", "cohort.notes.csv", "cohort.html"])
def test_a_table_that_is_open_elsewhere_changes_none(name, write, cohort, monkeypatch):
    def replace(path, target, moved=Path.replace):
        if Path(target) == Path(name):
            raise PermissionError(errno.EACCES, "Permission denied")
        return moved(path, target)

    write("p1.csv", (1, 30))
    cohort()
    before = tables()
    write("p2.csv", (1, 30), start=0)
    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(HarlabError, match=f"^{name} cannot be written.*close it.*as they were"):
        cohort("--epochs")
    assert tables() == before and not list(Path().rglob(".partial*"))


def test_cost_follows_the_samples_and_not_their_span(write, model):
    path = write("p1.csv", (1, 20))
    rows = pd.read_csv(path)
    rows.loc[500:, "time"] += 399 * 86400
    rows.to_csv(path, index=False)
    tracemalloc.start()
    days = measured(model, path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(days.totals) == 400 and peak < 60e6


def test_many_files_are_told_once_and_drawn_by_day(write, model, capsys):
    for hour in range(30):
        path = write(f"{hour:02}.csv", (1, 9 + hour / 10), start=BEFORE_MIDNIGHT + 3600 * hour)
        path.write_text(path.read_text() + "0,,,\n" * 2)
    main(["predict", "people", "--model", str(model.path), "--html", "a.html"])
    heading, *findings = capsys.readouterr().out.partition("\n\n")[0].splitlines()
    assert heading.startswith("people/00.csv to 29.csv, 30 recordings: 0:05:1")
    assert findings[2:] == ["  note: 60 empty or unreadable rows left out (in 30 of the 30)"]
    assert Path("a.html").read_text().count("<h3>2024-03-0") == 3


def test_an_output_is_tried_before_the_measuring_and_old_scratch_is_deleted(write, model, capsys):
    path = str(write("p1.csv", (1, 9)))
    with pytest.raises(
        SystemExit, match=r"p1\.csv/a\.html cannot be written: its folder is a file"
    ):
        main(["predict", path, "--html", f"{path}/a.html"])
    assert capsys.readouterr().out == ""
    Path(".partial-1-a.html").touch()
    main(["predict", path, "--html", "a.html", "--model", str(model.path)])
    assert not list(Path().glob(".partial*"))


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"a.cwa": "version https://git-lfs.github.com/spec/v1\n"}, "a.cwa: it is a Git LFS"),
        ({"acc_chest.bin": "\1\2" * 99, "pressure.csv": "1,120,80\n" * 9}, r"acc_chest\.bin: it"),
        ({"a.csv": "Actiware Export File\n\n" + "1,2,3,4,5\n" * 20}, "counts for each epoch"),
    ],
)
def test_what_is_no_raw_recording_is_called_by_its_name(files, cause, tmp_path):
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    with pytest.raises(HarlabError, match=cause):
        list(read_recordings(tmp_path))


def test_a_zip_with_bytes_missing_is_damaged(write):
    write("p1.csv", (1, 30))
    whole = Path(shutil.make_archive("a", "zip", "people")).read_bytes()
    Path("a.zip").write_bytes(whole[:100] + whole[900:])
    with pytest.raises(HarlabError, match=r"a\.zip.*the file is damaged"):
        list(read_recordings("a.zip"))


def test_a_slow_signal_counts_where_it_is_still(write, capsys):
    time = BEFORE_MIDNIGHT + np.arange(600) / 5
    values = np.random.default_rng(0).normal([0, 0.6, 0.8], 0.01, (600, 3))
    values[300:, 2] += 0.3 * np.sin(11 * time[300:])
    np.savetxt("a.csv", np.c_[time, values], "%.3f", ",", header="time,x,y,z", comments="")
    main(["predict", "a.csv"])
    rows = [line.split()[:2] for line in capsys.readouterr().out.splitlines()]
    assert ["still", "0:01:00"] in rows and ["unclassified", "0:01:00"] in rows


CLUSTER = """
import subprocess, sys
from ray.cluster_utils import Cluster

subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
cluster = Cluster()
for _ in range(2):
    cluster.add_node(num_cpus=1, object_store_memory=80e6, include_dashboard=False)
run = subprocess.Popen([*sys.argv[1:], "--ray", cluster.address])
while run.poll() is None:
    if not subprocess.call(["pkill", "-KILL", "--oldest", "-f", "^ray::_work"]):
        print("killed a worker")
        break
print("status", run.wait(240))
"""


@pytest.mark.slow
def test_two_nodes_with_a_worker_killed_give_the_tables_of_a_local_run(write, cohort, model):
    pytest.importorskip("ray")
    require_network_namespace()
    for number in range(4):
        write(f"p{number}.csv", (number, 600), (1, 600))
    Path("people/p9.zip").write_bytes(b"PK cut short")
    cohort("--epochs")
    local = tables()
    shutil.rmtree("cohort.cache")
    for name in local:
        Path(name).unlink()
    env = os.environ | {
        "RAY_USAGE_STATS_ENABLED": "0",
        "RAY_AUTH_TOKEN": secrets.token_hex(),
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # Or Ray looks for a route to the outside.
    }
    command = [
        sys.executable,
        "-m",
        "harlab",
        "cohort",
        "people",
        "--epochs",
        "--timezone=UTC",
        "--model",
        model.path,
    ]
    script = [*ONLY_LOOPBACK, sys.executable, "-c", CLUSTER, *command]
    output = subprocess.check_output(script, env=env, text=True)
    assert "killed a worker" in output and "done before 0" in output and "status 1" in output
    assert tables() == local
