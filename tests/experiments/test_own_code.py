"""What a sweep makes of the user's own modules, files and recordings when they change."""

import shutil
import sys
from pathlib import Path

import pytest
import yaml

from harlab.cli import main
from harlab.experiments.preparation import Preparation
from harlab.experiments.sweep import Sweep
from harlab.pipeline.compose import compose
from harlab.pipeline.own_code import OwnCode
from harlab.windows.window_set import WindowSet

MODULE = """
from pathlib import Path

from sklearn.naive_bayes import GaussianNB

SMOOTHING = 0.001


def estimator(does="nothing"):
    if does == "edit":
        Path(__file__).write_text(Path(__file__).read_text().replace("0.001", "0.5000"))
    if does == "fail" and not Path("mended").exists():
        raise ValueError("not yet")
    return GaussianNB(var_smoothing=SMOOTHING)
"""
TINY = ["model=mine", "dataset=[wisdm]", "seeds=[0]", "workers=1"]


@pytest.fixture
def here(here, monkeypatch):
    Path("src").mkdir()  # First, as Python remembers that a folder on its path is missing.
    monkeypatch.setattr(sys, "path", [str(here / "src"), *sys.path])
    monkeypatch.setattr("harlab.experiments.launch.try_to_log", lambda *_: None)
    Path("src/mine.py").write_text(MODULE)
    model = yaml.safe_load(Path("conf/model/naive_bayes.yaml").read_text())
    model["estimator"] = {"_target_": "mine.estimator", "does": "nothing"}
    Path("conf/model/mine.yaml").write_text(yaml.safe_dump(model))
    return here


def trained(*arguments):
    before = {each.folder for each in Sweep.all()}
    main(["train", *arguments])
    return next(each for each in Sweep.all() if each.folder not in before)


def probabilities(result):
    return result.predictions(0).filter(like="p_").to_numpy().tolist()


def test_an_edit_gives_a_new_result(here):
    (first,) = trained(*TINY).results()
    Path("src/mine.py").write_text(MODULE.replace("0.001", "0.5"))
    (second,) = trained(*TINY).results()
    assert probabilities(first) != probabilities(second) and first.key != second.key
    assert (second.folder / "source/mine.py").read_text() == Path("src/mine.py").read_text()


def test_a_sweep_has_one_version_of_the_code(here, capfd):
    with pytest.raises(SystemExit, match="2 of 3 jobs finished"):
        trained("-m", *TINY, "model.estimator.does=edit,nothing,fail")
    (sweep,) = Sweep.all()
    assert "0.5000" in Path("src/mine.py").read_text()
    as_launched = probabilities(sweep.results()[0])
    assert probabilities(sweep.results()[1]) == as_launched
    assert (sweep.results()[1].folder / "source/mine.py").read_text() == MODULE

    Path("src/mine.py").write_text(MODULE)
    Path("mended").touch()
    capfd.readouterr()
    main(["train", "--resume", str(sweep.folder)])
    assert capfd.readouterr().out.count("training seed") == 1
    assert [probabilities(each) for each in sweep.results()] == [as_launched] * 3

    Path("src/mine.py").write_text(MODULE.replace("0.001", "0.25"))
    main(["train", "--resume", str(sweep.folder)])
    assert "3 finished jobs has changed" in capfd.readouterr().out
    first, *others = map(probabilities, sweep.results())
    assert others == [first] * 2 and first != as_launched
    assert len(list(sweep.folder.glob("earlier/*/*/result.json"))) == 3


def test_again_runs_from_the_sweeps_folder_and_writes_nothing_into_this_one(here):
    sent = trained(*TINY)
    (sent.source / "conf").mkdir()
    (sent.source / "conf/planted.yaml").touch()
    Path("src/mine.py").write_text(mine := "raise SystemExit('not the sweep\\'s')")
    again = trained("--again", str(sent.folder))
    assert probabilities(again.results()[0]) == probabilities(sent.results()[0])
    assert Path("src/mine.py").read_text() == mine
    assert not [*Path().glob("*.py"), *Path().glob("conf/planted.yaml")]


def test_modules_are_followed_through_packages_late_imports_and_names(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    files = {
        "lab/net.py": "from . import near\ndef late():\n    import by_import, pytest",
        "lab/near.py": "NAME = 'by_name'",
        "by_import.py": "not python (",
        "by_name.py": "",
    }
    Path("lab").mkdir()
    for name, text in (files | {"unrelated.py": ""}).items():
        Path(name).write_text(text)
    code = OwnCode.of({"layers": [{"_target_": "lab.net.Net"}]})
    assert code == OwnCode({name: text.encode() for name, text in files.items()}, {"pytest"})


def test_recordings_behind_a_link_are_seen(here, record, tmp_path):
    own = {"source": {"folder": "recordings/lab"}, "reader": {"pattern": "{person}/{activity}.csv"}}
    Path("conf/dataset/lab.yaml").write_text(yaml.safe_dump({"lab": own}))
    here.edit("params.yaml", datasets=["lab"])
    Path("recordings/lab").mkdir()
    for person in range(3):
        record(tmp_path / f"disk/p{person}/walking.csv", "walking", person)
        Path(f"recordings/lab/p{person}").symlink_to(tmp_path / f"disk/p{person}")

    def labels():
        here.repro("window")
        folders = Path("data/windows"), Preparation(compose()).windows
        return [set(WindowSet.load(folder).index["label"]) for folder in folders]

    assert labels() == [{"walking"}] * 2
    shutil.move(tmp_path / "disk/p0/walking.csv", tmp_path / "disk/p0/running.csv")
    assert labels() == [{"walking", "running"}] * 2
