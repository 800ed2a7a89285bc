"""The two distributions and the lock agree. `scripts/check-install` tries the installs."""

import ast
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from importlib.util import find_spec
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

from harlab.cli import COMMANDS, PREDICTION_COMMANDS, main


@pytest.fixture
def full(checkout):
    return tomllib.loads((checkout / "pyproject.toml").read_text())["project"]


@pytest.fixture
def small(checkout):
    return tomllib.loads((checkout / "packaging/predict/pyproject.toml").read_text())["project"]


def pins(checkout, system, platform, machine, python="3.11"):
    where = {
        "platform_system": system,
        "sys_platform": platform,
        "platform_machine": machine,
        "python_version": python,
        "python_full_version": f"{python}.0",
    }
    lines = map(Requirement, (checkout / "requirements.lock").read_text().splitlines())
    return {
        each.name: next(iter(each.specifier)).version
        for each in lines
        if not each.marker or each.marker.evaluate(where)
    }


def is_for_types(statement):
    return isinstance(statement, ast.If) and ast.unparse(statement.test) == "TYPE_CHECKING"


def libraries_behind(modules):
    """What these modules of harlab import, however late or indirectly."""
    package = Path(find_spec("harlab").origin).parent
    seen, waiting = set(), set(modules)
    while waiting:
        seen.add(name := waiting.pop())
        path = package.parent / name.replace(".", "/")
        files = [path.with_suffix(".py"), path / "__init__.py"] if name.startswith("harlab") else []
        for file in filter(Path.exists, files):
            run = [each for each in ast.parse(file.read_text()).body if not is_for_types(each)]
            for node in ast.walk(ast.Module(run, [])):
                if isinstance(node, ast.Import):
                    waiting |= {each.name for each in node.names}
                elif isinstance(node, ast.ImportFrom):
                    waiting |= {f"{node.module}.{each.name}" for each in node.names}
        waiting = (waiting | {name.rpartition(".")[0]}) - seen - {""}
    return {name.split(".")[0] for name in seen} - sys.stdlib_module_names - {"harlab"}


def test_the_small_install_is_a_part_of_the_full_one(full, small):
    assert set(small["dependencies"]) < set(full["dependencies"])
    assert (small["scripts"], small["license"]) == (full["scripts"], full["license"])


def test_the_small_install_has_every_library_that_its_commands_can_import(small):
    declared = {canonicalize_name(Requirement(each).name) for each in small["dependencies"]}
    entries = [f"harlab.cli.{name}" for name in PREDICTION_COMMANDS]
    libraries, owners = libraries_behind(entries), packages_distributions()
    assert {"onnxruntime", "python_calamine"} <= libraries
    optional = {"ray", "scipy"}  # `--ray` and a MATLAB file say how to install them.
    assert {canonicalize_name(owners[name][0]) for name in libraries - optional} <= declared


def test_only_the_full_install_refuses_the_python_that_hydra_fails_on(full, small):
    assert ["3.14" in SpecifierSet(each["requires-python"]) for each in (full, small)] == [
        False,
        True,
    ]


@pytest.mark.parametrize(
    ("library", "broken", "working"),
    [("scikit-learn", "1.10.0", "1.9.1"), ("skl2onnx", "1.19.0", "1.19.1")],
)
def test_the_bounds_exclude_versions_with_which_skl2onnx_fails(full, library, broken, working):
    bounds = {each.name: each.specifier for each in map(Requirement, full["dependencies"])}
    assert list(bounds[library].filter([broken, working])) == [working]


@pytest.mark.parametrize("python", ["3.11", "3.13"])
def test_the_lock_pins_every_dependency_and_cuda_on_linux_alone(checkout, full, python):
    linux = pins(checkout, "Linux", "linux", "x86_64", python)
    extras = [each for extra in full["optional-dependencies"].values() for each in extra]
    for each in map(Requirement, [*full["dependencies"], *extras]):
        assert linux[canonicalize_name(each.name)] in each.specifier
    assert {"triton", "nvidia-cublas", "nvidia-cudnn-cu13"} <= set(linux)
    assert not [name for name in pins(checkout, "Darwin", "darwin", "arm64") if "nvidia" in name]


@pytest.mark.parametrize("command", sorted(set(COMMANDS) - set(PREDICTION_COMMANDS)))
def test_without_the_training_stack_a_command_says_what_to_install(command, monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    with pytest.raises(SystemExit, match=f"^harlab: `harlab {command}` needs the full install"):
        main([command])


def test_without_the_training_stack_harlab_imports_and_says_what_evaluate_needs():
    script = """
import sys
sys.modules["torch"] = None
import harlab
print("numpy" in sys.modules)
harlab.evaluate
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "False\n"
    assert "HarlabError: `harlab.evaluate` needs the full install" in done.stderr


def test_the_wheel_carries_every_file_of_a_new_workspace(checkout, empty_workspace):
    build = tomllib.loads((checkout / "pyproject.toml").read_text())["tool"]["hatch"]["build"]
    carried = set(map(Path, build["targets"]["wheel"]["force-include"]))
    files = map(Path, empty_workspace.run("git", "ls-files").splitlines())
    missing = {file.name for file in files if not carried & {file, *file.parents}}
    assert missing == {"harlab.version", "settings.yaml"}  # `harlab init` writes these.
