"""Write the app, with one model in it, as a static site."""

import json
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from harlab.app import node
from harlab.app.config import site_config
from harlab.errors import HarlabError
from harlab.paths import template_folder
from harlab.storage import atomic_folder, read_json, write_json

# The receipt lists the site's files, so that a later build knows what it may replace.
RECEIPT_FILE = "harlab-app.json"
SOURCES = ("build.mjs", "package.json", "package-lock.json", "tsconfig.json", "public", "src")
_FILE_MANAGERS_LITTER = {".DS_Store", "Thumbs.db", "desktop.ini"}


def write_site(folder: Path, model: Path) -> None:
    """Build the site, and replace `folder` only once it is complete."""
    _check_is_replaceable(folder)
    config = site_config(model)
    node.check_node()
    sources = template_folder() / "app"
    # Inside the packages' folder, where Node looks for what the sources import.
    with TemporaryDirectory(dir=node.installed_packages(sources)) as temporary:
        build = Path(temporary)
        for name in SOURCES:
            copy = shutil.copytree if (sources / name).is_dir() else shutil.copyfile
            copy(sources / name, build / name)
        shutil.copyfile(model, build / "model.onnx")
        (build / "config.json").write_text(json.dumps(config), encoding="utf-8")
        with atomic_folder(folder.resolve()) as scratch:
            node.run("node", "build.mjs", str(scratch), folder=build)
            files = sorted(path.name for path in scratch.iterdir())
            write_json(scratch / RECEIPT_FILE, {"model": config["model"]["sha256"], "files": files})
            _check_is_replaceable(folder)


def _check_is_replaceable(folder: Path) -> None:
    if not folder.exists():
        return
    if not folder.is_dir():
        raise HarlabError(f"{folder} is a file; name a folder for the site")
    if folder.samefile(Path.cwd()):
        raise HarlabError("the site would replace the current folder; name one inside it")
    present = {path.name for path in folder.iterdir()}
    if foreign := sorted(present - _written_earlier(folder) - _FILE_MANAGERS_LITTER):
        raise HarlabError(
            f"{folder} holds {foreign[0]}, which `harlab app` did not write; "
            "move it, or choose another folder"
        )


def _written_earlier(folder: Path) -> set[str]:
    try:
        return {RECEIPT_FILE, *read_json(folder / RECEIPT_FILE)["files"]}
    except (HarlabError, AttributeError, KeyError, TypeError):
        return set()
