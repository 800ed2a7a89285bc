"""A release's sweeps of a user's own recordings and module, made as its manual says."""

import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from workspaces import RELEASES, Workspace

from harlab.cli import main
from harlab.errors import HarlabError
from harlab.experiments.refit import export_result
from harlab.experiments.sweep import Sweep
from harlab.inference import Model

OWN_NETWORK = "-m model=naive_bayes,tiny dataset=[mine] task=pace split=few_people seeds=[0]"
FINE_TUNE = (
    "experiment=fine_tune dataset=[mine] task=pace model.epochs=1 model.windows_per_epoch=64 "
    "model.from_nothing.epochs=1 model.origin=pretrained"
)
# One process, as the imports take longer than the training.
TRAIN = """
import sys
from harlab.cli import main
for overrides in sys.argv[1:]:
    main(["train", *overrides.split()])
"""


@pytest.fixture(scope="module", params=RELEASES[3:])
def _swept(request, code_of, tmp_path_factory, motion):
    old, env = Workspace(tmp_path_factory.mktemp("swept"), Path()), code_of(request.param)
    manual = Path(env["PYTHONPATH"].split(":")[0]).parent / "docs"
    old.run("harlab", "init", ".", env=env)
    # A copy, as `shipped` names another model in each release.
    shutil.copytree(manual.parent / "src/harlab/inference/shipped", old / "pretrained")
    for page, files in {
        "extending.md": ["tiny.py", "conf/model/tiny.yaml"],
        "fine-tuning.md": ["conf/dataset/mine.yaml", "conf/task/pace.yaml"],
    }.items():
        text = (manual / page).read_text("utf-8")
        blocks = re.findall(r"(?s)```(?:python|yaml)\n(.*?)```", text)
        for file, block in zip(files, blocks, strict=True):
            (old / file).write_text(block)
    random = np.random.default_rng(0)
    for person in ("p1", "p2", "p3"):
        (folder := old / f"recordings/mine/{person}").mkdir(parents=True)
        for size, activity in enumerate(["sitting", "walking", "running"]):
            time, values = motion((size, 30))
            values += random.normal(0, 0.01, values.shape)
            table = pd.DataFrame(values, pd.Index(time, name="time"), ["x", "y", "z"])
            table.to_csv(folder / f"{activity}_1.csv")
    (old / "recordings/mine/.DS_Store").write_text("Finder's")
    old.run("python", "-c", TRAIN, OWN_NETWORK, FINE_TUNE, env=env)
    return old.folder


@pytest.fixture
def sweeps(_swept, tmp_path, monkeypatch):
    """Both sweeps, in a copy of their workspace that is the working directory."""
    monkeypatch.chdir(shutil.copytree(_swept, tmp_path / "old work"))
    return sorted(Sweep.all(), key=lambda each: len(each.jobs), reverse=True)


def probabilities(results):
    return [each.all_test_predictions().filter(like="p_") for each in results]


def test_they_compare_as_they_did_and_their_runs_stay(sweeps):
    workspace = Workspace(Path.cwd(), Path())
    runs = {run.info.run_id for run in workspace.runs()}
    main(["track"])
    assert {run.info.run_id for run in workspace.runs()} == runs and len(runs) == 10
    for sweep, models in zip(sweeps, (2, 3), strict=True):
        main(["compare", str(sweep.folder), "--out", "paper"])
        before, after = (
            pd.read_csv(each / "models.csv", index_col="model").sort_index()
            for each in (sweep.folder / "comparison", Path("paper"))
        )
        assert len(before) == models and set(before) <= set(after)
        kept = before.columns.drop(before.filter(regex="_low|_high"))  # Intervals are wider now.
        pd.testing.assert_frame_equal(after[kept], before[kept])


def test_one_is_exported_and_run_again_with_only_its_folder_and_the_recordings(
    sweeps, tmp_path, monkeypatch
):
    shutil.copytree(sweeps[0].folder, tmp_path / "co-author/shared")
    Path("recordings").rename(tmp_path / "co-author/recordings")
    shutil.rmtree(Path.cwd())
    monkeypatch.chdir(tmp_path / "co-author")
    main(["export", "shared/1"])
    provenance = Model("shared/1/export/model.onnx").info.provenance
    assert provenance["datasets"]["mine"]["people"] == ["p1", "p2", "p3"]
    main(["train", "--again", "shared"])
    before, after = (each.results() for each in (Sweep.load(Path("shared")), *Sweep.all()))
    assert [each.name for each in after] == ["naive_bayes", "tiny"]
    np.testing.assert_array_equal(probabilities(after), probabilities(before))


def test_one_whose_recordings_have_changed_is_not_exported(sweeps):
    shutil.copyfile("recordings/mine/p1/sitting_1.csv", "recordings/mine/p1/sitting_2.csv")
    with pytest.raises(HarlabError, match="mine has changed"):
        export_result(sweeps[0].results()[0])


def test_resuming_keeps_the_earlier_results_and_fine_tunes_to_the_same(sweeps, capfd):
    sweep = sweeps[1]
    before = probabilities(sweep.results())
    files = {file: file.read_bytes() for file in sweep.folder.glob("0*/seed_0/*")}
    main(["train", "--resume", str(sweep.folder)])
    printed = capfd.readouterr().out
    assert "An earlier release made 1 of" in printed and "has changed" not in printed
    (earlier,) = sweep.folder.glob("earlier/*")
    assert len(before) == len({file.parent for file in files}) == 3
    for file, content in files.items():
        assert (earlier / file.relative_to(sweep.folder)).read_bytes() == content
    np.testing.assert_array_equal(probabilities(sweep.results()), before)
