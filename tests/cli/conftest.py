"""A folder of simulated people, and `harlab cohort` on it."""

from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pytest

from harlab.cli.cohort import main

BEFORE_MIDNIGHT = datetime(2024, 3, 5, 23, 59, tzinfo=UTC).timestamp()


@pytest.fixture
def write(tmp_path, motion, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write_file(name, *spans, start=BEFORE_MIDNIGHT):
        path = Path("people", name)
        path.parent.mkdir(parents=True, exist_ok=True)
        elapsed, values = motion(*spans)
        rows = np.column_stack([start + elapsed, values])
        np.savetxt(path, rows, "%.4f", ",", header="time,x (g),y (g),z (g)", comments="")
        return path

    return write_file


@pytest.fixture
def cohort(model, capsys):
    """The exit status, standard output and standard error."""

    def run(*arguments):
        status = 0
        try:
            main(["people", "--model", str(model.path), "--timezone=UTC", *map(str, arguments)])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run
