"""A checkout with its own sources, run once by real DVC. Tests work on copies of it."""

import shutil

import pytest
from filelock import FileLock
from workspaces import Workspace

from harlab.datasets.simulated import write_mirror

EDIT = "EDITED = True\n"
# The error's wording, the smoother, the readers, the downloader, scoring and tracking.
NOT_TRAINING = [
    "errors.py",
    "inference",
    "analysis",
    "recordings",
    "datasets",
    "evaluation",
    "tracking",
]


class Checkout(Workspace):
    """A workspace with its own copy of harlab's sources, which is not the installed one."""

    def append(self, name, text):
        (self / name).write_text((self / name).read_text() + text)

    def replace(self, name, old, new):
        assert old in (self / name).read_text()
        (self / name).write_text((self / name).read_text().replace(old, new))

    def append_to_all(self, parts):
        for part in (self / "src/harlab" / each for each in parts):
            for module in [part] if part.is_file() else part.rglob("*.py"):
                self.append(module, EDIT)

    def start_repository(self):
        self.run("git", "init")
        for setting in (["user.name", "harlab"], ["user.email", "harlab@localhost"]):
            self.run("git", "config", *setting)

    def commit(self):
        self.run("git", "add", ".")
        self.run("git", "commit", "--no-gpg-sign", "-m", "Run")


@pytest.fixture(scope="session")
def ran(shared, checkout):
    work = Checkout(shared / "checkout", shared / "checkout mirror")
    with FileLock(shared / "checkout.lock"):
        if not (work / "mlruns/receipt.json").exists():
            write_mirror(work.mirror, people=5, seconds=9)
            copy_checkout(checkout, work.folder)
            work.start_repository()
            models = ["knn", "hybrid"]
            work.edit("params.yaml", datasets=["wisdm"], seeds=[0], models=models)
            work.edit("conf/model/hybrid.yaml", epochs=1)
            work.repro()
            work.commit()
    return work


def copy_checkout(checkout, folder):
    skip = shutil.ignore_patterns("__pycache__", "predictions", "fits", "dvc.lock")
    for name in ("src", "conf", "studies"):
        shutil.copytree(checkout / name, folder / name, ignore=skip)
    files = [
        "dvc.yaml",
        "params.yaml",
        "settings.yaml",
        "requirements.lock",
        ".gitignore",
        ".dvcignore",
    ]
    for name in [*files, ".dvc/config", ".dvc/.gitignore", "recordings/README.md"]:
        (folder / name).parent.mkdir(exist_ok=True)
        shutil.copy(checkout / name, folder / name)


@pytest.fixture
def work(ran, tmp_path):
    return Checkout(shutil.copytree(ran.folder, tmp_path / "checkout"), ran.mirror)
