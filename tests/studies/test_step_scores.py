"""On simulated motion, which bounces twice a second."""

import pandas as pd
import pytest

from harlab.datasets.oxford import CountedWalk
from harlab.studies import steps
from harlab.studies.shared.tables import save_tables


def test_errors_by_walk_by_user_and_in_all(model, motion, tmp_path):
    walks = [
        CountedWalk(user, "hand", *motion((1, 30)), true_steps=true, authors_steps=90)
        for user, true in [("user2", 75), ("user1", 60), ("user2", 50)]
    ]
    wrists = pd.DataFrame({"activity": ["a", "b", "b"], "minutes": [1, 1, 3], "steps": [0, 120, 0]})
    save_tables(tmp_path, walks=steps.on_walks(walks, model), wrists=wrists, bouts=pd.DataFrame())
    steps.report(tmp_path, tmp_path)
    scores = pd.read_csv(tmp_path / "steps_walks.csv")
    assert scores["error"].tolist() == pytest.approx([-0.2, 0, 0.2])
    summary = pd.read_csv(tmp_path / "steps.csv")
    assert summary["user"].tolist() == ["user1", "user2", "all"]
    assert summary["mean_error"].tolist() == pytest.approx([0, 0.2, 0.4 / 3], abs=1e-5)
    assert summary["worst_authors_error"].tolist() == pytest.approx([0.5, 0.8, 0.8])
    assert pd.read_csv(tmp_path / "steps_activities.csv")["steps_per_minute"].tolist() == [0, 30]
