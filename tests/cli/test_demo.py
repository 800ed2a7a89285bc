"""`harlab demo`, with one of its models. `make check-install` runs it whole."""

import pytest
from workspaces import Workspace

from harlab.cli import demo
from harlab.errors import HarlabError
from harlab.storage import read_json


@pytest.mark.slow
def test_it_runs_offline_and_says_that_the_data_is_simulated(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(demo, "_MODELS", demo._MODELS[:1])
    monkeypatch.setenv("HARLAB_MIRROR", "nowhere")
    demo.main([str(tmp_path / "demo")])
    assert "These numbers come from SIMULATED recordings" in capsys.readouterr().out
    made = Workspace(tmp_path / "demo", mirror="nowhere")
    assert read_json(made / "reports/export.json")["simulated"]
    assert made.runs()
    assert made.stale(env={"HARLAB_MIRROR": ""}) == set()  # It is its own mirror.


def test_it_leaves_a_folder_with_other_files_alone(tmp_path):
    (tmp_path / "notes.txt").touch()
    with pytest.raises(HarlabError, match="is not empty and is not a demo"):
        demo.main([str(tmp_path)])
    assert [each.name for each in tmp_path.iterdir()] == ["notes.txt"]
