import _pyio
import io
import os
from pathlib import Path, PureWindowsPath

import pytest

from harlab.pipeline.code import Code, follow_imports, source_of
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


def code_now():
    follow_imports.cache_clear()
    source_of.cache_clear()
    return Code.of("", SETTINGS)


def test_a_library_that_own_code_names_is_recorded():
    assert "pytest" in Code.of("", {"_target_": "pytest.approx"}).libraries


def test_a_moved_target_stands_for_its_code():
    code = Code.of("", {"_target_": "harlab.models.deep_mhart.DeepMHart"})
    assert "harlab/models/mhart.py" in code.files


def test_imports_of_every_kind_are_followed_from_a_target(tmp_path, monkeypatch):
    write(monkeypatch, tmp_path)
    code = Code.of("", SETTINGS)
    assert set(code.files) == set(FILES) - {"mine/unused.py"}
    assert list(code.libraries) == ["torch"]
    Path("mine/net.py").write_bytes(FILES["mine/net.py"].replace("\n", "\r\n").encode())
    assert code_now() == code
    Path("mine/deep.py").write_text("")
    assert code_now() != code


def test_own_code_that_dvc_does_not_watch_is_named(tmp_path, monkeypatch, capsys):
    write(monkeypatch, tmp_path)
    Path("dvc.yaml").write_text("stages: {plan: {deps: [mine]}}")
    job = Job(function="harlab.stages.split:build", settings=SETTINGS)
    warn_of_unwatched_code([job], Path("dvc.yaml"))
    (line,) = capsys.readouterr().err.splitlines()
    assert "helper.py" in line


SOURCE = """
import math
LIMIT = 1
def area(r, unit="m"):
    if r > LIMIT:
        raise HarlabError("too large")
    return f"{math.pi * r ** 2:.{r}f} {unit}", 0
"""


@pytest.mark.parametrize(
    ("old", "new", "is_the_same"),
    [
        ("import math", '"""A docstring."""\nimport math  # A comment.', True),
        ('"m"):', "'m',\n):\n    'A docstring.'\n", True),
        ("r ** 2", "(r**2)", True),
        ("too large", "too wide", True),
        ("HarlabError", "ValueError", False),
        ('"m"', '""', False),
        (" {unit}", "{unit}", False),
        (", 0", ", 0.0", False),
        (", 0", ", False", False),
        ("    return", "    yield", False),
    ],
)
def test_a_digest_follows_what_code_does(old, new, is_the_same):
    edited = SOURCE.replace(old, new)
    assert edited != SOURCE
    assert (module_digest(edited.encode()) == module_digest(SOURCE.encode())) == is_the_same


@pytest.mark.parametrize(
    ("more", "is_the_same"),
    [
        ("import os\ndef other():\n    return os.sep", True),
        ("if __name__ == '__main__':\n    area(1)", True),
        ("LIMIT = 2", False),
        ("from other import math", False),
        ("set_up()", False),
    ],
)
def test_a_functions_digest_has_what_it_reaches_and_what_runs_on_import(more, is_the_same):
    digests = {module_digest(each.encode(), "area") for each in (SOURCE, SOURCE + more)}
    assert (len(digests) == 1) == is_the_same


def test_a_digest_is_the_same_under_every_python():
    assert module_digest(SOURCE.encode()) == "bebef9b2fbc85923"


def test_a_plan_has_the_same_bytes_on_windows(tmp_path, monkeypatch):
    def written(path):
        job = Job(function="harlab.stages.split:build", settings=SETTINGS)
        paths = {"output": path("data/splits"), "inputs": {"windows": path("data/windows")}}
        job = job.model_copy(update=paths)
        write_plan(
            Path("plan"), {"split": job.model_dump(mode="json")}, {"split": job.fingerprint()}
        )
        write_lock({"split": job.fingerprint()}, Path("plan/dvc.yaml"))
        return {file.name: file.read_bytes() for file in Path("plan").iterdir()}

    monkeypatch.chdir(tmp_path)
    here = written(Path)
    # Python's own twin of `open` takes its line end from `os`.
    monkeypatch.setattr(os, "linesep", "\r\n")
    monkeypatch.setattr(io, "open", _pyio.open)
    Path("probe").write_text("\n")
    assert Path("probe").read_bytes() == b"\r\n"
    assert written(PureWindowsPath) == here
