"""A release's cohort with a night in it: every table, and the cache behind them."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from workspaces import RELEASES, Workspace

from harlab.analysis.cohort.cache import Cache
from harlab.analysis.cohort.participants import find_participants

RATE = 10
TABLES = ["", ".nights", ".people", ".epochs", ".notes"]
# The columns that the changelog names as removed or changed.
CHANGED = (
    r"format_version|met_hours|(light|moderate|vigorous)_minutes"
    r"|(mean|weekday|weekend|weighted)_sleep_"
)


def write_night(path):
    """A simulated wrist from 22:00: it turns often for an hour, seldom for six, and often again."""
    random = np.random.default_rng(0)
    seconds_between_turns = np.repeat([8, 900, 8], np.array([1, 6, 1]) * 3600 * RATE)
    turns = np.cumsum(random.random(len(seconds_between_turns)) < 1 / seconds_between_turns / RATE)
    poses = random.normal(size=(turns[-1] + 1, 3))
    poses /= np.linalg.norm(poses, axis=1, keepdims=True)
    table = pd.DataFrame(poses[turns] + random.normal(0, 0.004, (len(turns), 3)), columns=[*"xyz"])
    table.insert(0, "time", 1_709_676_000 + np.arange(len(turns)) / RATE)
    table.to_parquet(path)


@pytest.mark.parametrize("made_by", RELEASES[3:])
def test_its_nights_people_and_epochs_are_kept_current(made_by, code_of, tmp_path, model):
    study = Workspace(tmp_path, Path())
    (study / "people").mkdir()
    write_night(study / "people/p1.parquet")
    command = ["harlab", "cohort", "people", "--model", str(model.path), "--timezone=UTC"]
    command += ["--valid-hours=0.5"]
    study.run(*command, "--epochs=hour", env=code_of(made_by))
    before = {name: pd.read_csv(study / f"cohort{name}.csv") for name in TABLES}
    cache, (person,) = Cache(study / "cohort.cache"), find_participants(study / "people")
    (night,) = cache.read(person).nights
    assert (
        night.valid and round(night.sleep_seconds / 60, 2) == before[".nights"]["sleep_minutes"][0]
    )
    assert cache.minutes(person) is not None

    study.run(*command)
    after = {name: pd.read_csv(study / f"cohort{name}.csv") for name in TABLES}
    for name, old in before.items():
        assert (after[name]["format_version"] == 2).all()
        kept = old.columns.drop(old.filter(regex=CHANGED))
        pd.testing.assert_frame_equal(after[name][kept], old[kept], atol=0.006)
    # Sleep is now one MET, and its means are over nights.
    saved = before[""]["sleep_minutes"] / 60 * (model.info.met_values["sedentary"] - 1)
    np.testing.assert_allclose(after[""]["met_hours"], before[""]["met_hours"] - saved, atol=0.011)
    assert after[".people"]["mean_sleep_minutes"][0] == before[".nights"]["sleep_minutes"][0]
