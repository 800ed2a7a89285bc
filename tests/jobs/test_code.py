import _pyio
import io
import os
from pathlib import Path, PureWindowsPath

import pytest

from harlab.pipeline.code import Code
from harlab.pipeline.jobs import Job
from harlab.pipeline.meaning import module_digest
from harlab.pipeline.plans import warn_of_unwatched_code, write_lock, write_plan

FILES = {
    "mine/__init__.py": "",
    "mine/net.py": "from . import near\ndef late():\n    import helper, torch.nn",
    "mine/near.py": "from .deep import thing\nPAGE = 'page.jinja'",
    "mine/deep.py": "import mine.net",
    "mine/page.jinja": "",
    "mine/unused.py": "import pandas",
    "helper.py": "not python (",
}
SETTINGS = {"layers": [{"_target_": "mine.net.Net"}]}


def write(monkeypatch, folder):
    monkeypatch.chdir(folder)
    Path("mine").mkdir()
    for name, text in FILES.items():
        Path(name).write_text(text)


def test_imports_of_every_kind_are_followed_from_a_target(tmp_path, monkeypatch):
    write(monkeypatch, tmp_path)
    code = Code.of([], SETTINGS)
    assert set(code.files) == set(FILES) - {"mine/unused.py"}
    assert list(code.libraries) == ["torch"]
    Path("mine/net.py").write_bytes(FILES["mine/net.py"].replace("\n", "\r\n").encode())
    assert Code.of([], SETTINGS) == code
    Path("mine/deep.py").write_text("")
    assert Code.of([], SETTINGS) != code


def test_own_code_that_dvc_does_not_watch_is_named(tmp_path, monkeypatch, capsys):
    write(monkeypatch, tmp_path)
    Path("dvc.yaml").write_text("stages: {plan: {deps: [mine]}}")
    job = Job(stage="harlab.stages.split", output=Path(), settings=SETTINGS)
    warn_of_unwatched_code({"split": job}, Path("dvc.yaml"))
    (line,) = capsys.readouterr().err.splitlines()
    assert "helper.py" in line


SOURCE = """
import math
__version__ = "1.0"
def area(r, unit="m"):
    return f"{math.pi * r ** 2:.{r}f} {unit}", 0
"""


@pytest.mark.parametrize(
    ("old", "new", "is_the_same"),
    [
        ("import math", '"""A docstring."""\nimport math  # A comment.', True),
        ('"m"):', "'m',\n):\n    'A docstring.'\n", True),
        ('"1.0"', '"2.0"', True),
        ("r ** 2", "(r**2)", True),
        ('"m"', '""', False),
        (" {unit}", "{unit}", False),
        (", 0", ", 0.0", False),
        (", 0", ", False", False),
        ('"1.0"', "print()", False),
        ("    return", "    yield", False),
    ],
)
def test_a_digest_follows_what_code_does(old, new, is_the_same):
    edited = SOURCE.replace(old, new)
    assert edited != SOURCE
    assert (module_digest(edited.encode()) == module_digest(SOURCE.encode())) == is_the_same


def test_a_digest_is_the_same_under_every_python():
    assert module_digest(SOURCE.encode()) == "6a29677eebaf1aec"


def test_a_plan_has_the_same_bytes_on_windows(tmp_path, monkeypatch):
    def written(path):
        job = Job(stage="harlab.stages.split", output=Path(), settings=SETTINGS)
        paths = {"output": path("data/splits"), "inputs": {"windows": path("data/windows")}}
        digests = write_plan({"split": job.model_copy(update=paths)}, Path("plan"), job.stage)
        write_lock(digests, Path("plan/dvc.yaml"))
        return {file.name: file.read_bytes() for file in Path("plan").iterdir()}

    monkeypatch.chdir(tmp_path)
    here = written(Path)
    # Python's own twin of `open` takes its line end from `os`.
    monkeypatch.setattr(os, "linesep", "\r\n")
    monkeypatch.setattr(io, "open", _pyio.open)
    Path("probe").write_text("\n")
    assert Path("probe").read_bytes() == b"\r\n"
    assert written(PureWindowsPath) == here
