"""A checkout with its own sources, run once by real DVC. Tests work on copies of it."""

import json
import shutil
from collections import defaultdict

import pytest
from filelock import FileLock
from workspaces import Workspace

from harlab.datasets.simulated import write_mirror

# Python runs this at the start of every process, and a forked worker inherits it.
SPY = """
import json, sys

class Spy:
    def find_spec(self, name, *_):
        if name.startswith("harlab"):
            with open("imported.jsonl", "a") as log:
                print(json.dumps([sys.orig_argv, name]), file=log)

sys.meta_path.insert(0, Spy())
"""


class Checkout(Workspace):
    """A workspace with its own copy of harlab's sources, which is not the installed one."""

    def append(self, name, text):
        (self / name).write_text((self / name).read_text() + text)

    def replace(self, name, old, new):
        assert old in (self / name).read_text()
        (self / name).write_text((self / name).read_text().replace(old, new))

    def stale(self):
        self.repro("plan")
        return set(json.loads(self.run("dvc", "status", "--json", "dvc.yaml")))

    def spied(self, *arguments):
        (self / "spy").mkdir(exist_ok=True)
        (self / "spy/sitecustomize.py").write_text(SPY)
        return self.repro(*arguments, env={"PYTHONPATH": str(self / "spy")})

    def loaded(self):
        """The modules that each command has loaded, as files."""
        files = defaultdict(set)
        for line in (self / "imported.jsonl").read_text().splitlines():
            command, module = json.loads(line)
            stem = module.replace(".", "/")
            file = f"{stem}/__init__.py" if (self / "src" / stem).is_dir() else f"{stem}.py"
            files[tuple(command[2:])].add(file)
        return {command: own for command, own in files.items() if not command[-1].endswith("plan")}


@pytest.fixture(scope="session")
def ran(shared, checkout):
    work = Checkout(shared / "checkout", shared / "checkout mirror")
    with FileLock(shared / "checkout.lock"):
        if not (work / "mlruns/receipt.json").exists():
            write_mirror(work.mirror, people=5, seconds=9)
            copy_checkout(checkout, work.folder)
            work.run("git", "init")
            for setting in (["user.name", "harlab"], ["user.email", "harlab@localhost"]):
                work.run("git", "config", *setting)
            models = ["knn", "hybrid", "mhart_small"]
            work.edit("params.yaml", datasets=["wisdm"], seeds=[0], models=models)
            for model in models[1:]:
                work.edit(f"conf/model/{model}.yaml", epochs=1)
            work.spied()
            work.run("git", "add", ".")
            work.run("git", "commit", "--no-gpg-sign", "-m", "Run")
    return work


def copy_checkout(checkout, folder):
    skip = shutil.ignore_patterns("__pycache__", "counts", "dvc.lock")
    for name in ("src", "conf", "studies"):
        shutil.copytree(checkout / name, folder / name, ignore=skip)
    files = ["dvc.yaml", "params.yaml", "requirements.lock", ".gitignore", ".dvcignore"]
    for name in [*files, ".dvc/config", ".dvc/.gitignore", "recordings/README.md"]:
        (folder / name).parent.mkdir(exist_ok=True)
        shutil.copy(checkout / name, folder / name)


@pytest.fixture
def work(ran, tmp_path):
    return Checkout(shutil.copytree(ran.folder, tmp_path / "checkout"), ran.mirror)
