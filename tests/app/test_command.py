"""`harlab app` as far as it goes without Node. `make test-app` builds and runs the site."""

import json
import re
import socket
import threading
import tomllib
from urllib.request import urlopen

import pytest

from harlab.app.config import site_config
from harlab.app.server import local_server
from harlab.app.site import RECEIPT_FILE, SOURCES
from harlab.cli import main
from harlab.inference import steps
from harlab.paths import template_folder
from harlab.storage import write_json


def refusal(*arguments):
    with pytest.raises(SystemExit) as ending:
        main(["app", *map(str, arguments)])
    assert "\n" not in str(ending.value)
    return str(ending.value)


@pytest.fixture
def programs(tmp_path, monkeypatch):
    """Puts shell scripts on an otherwise empty PATH."""
    (folder := tmp_path / "bin").mkdir()
    monkeypatch.setenv("PATH", str(folder))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))

    def install(**scripts):
        for name, script in scripts.items():
            (folder / name).write_text(f"#!/bin/sh\n{script}\n")
            (folder / name).chmod(0o755)

    return install


def test_without_a_recent_node_it_says_so(tmp_path, programs):
    assert "needs Node.js 20" in refusal(tmp_path / "site")
    programs(node="echo v18.1.0", npm="")
    assert "this is v18.1.0" in refusal(tmp_path / "site")
    assert not (tmp_path / "site").exists()


def test_a_failed_build_leaves_the_earlier_site(tmp_path, programs):
    write_json(tmp_path / "site" / RECEIPT_FILE, {"files": ["index.html"]})
    (tmp_path / "site/index.html").write_text("earlier")
    node = 'if [ "$1" = --version ]; then echo v22.0.0; else echo broken >&2; exit 1; fi'
    programs(node=node, npm="echo offline >&2; exit 1")
    assert refusal(tmp_path / "site").endswith("offline")
    programs(npm="")
    assert refusal(tmp_path / "site").endswith("broken")
    assert (tmp_path / "site/index.html").read_text() == "earlier"
    assert not list(tmp_path.glob(".partial*"))


@pytest.mark.parametrize("was_site", [False, True])
def test_what_it_did_not_write_is_not_wiped(tmp_path, was_site):
    if was_site:
        write_json(tmp_path / RECEIPT_FILE, {"files": ["index.html"]})
    (tmp_path / "notes.txt").write_text("mine")
    assert "holds notes.txt, which `harlab app` did not write" in refusal(tmp_path)
    assert "is a file" in refusal(tmp_path / "notes.txt")
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_a_model_that_the_app_cannot_feed_is_refused(tmp_path, model_file):
    (tmp_path / "text.onnx").write_text("no model")
    assert "not a usable model" in refusal(tmp_path / "site", "--model", tmp_path / "text.onnx")
    assert "18 channels" in refusal(tmp_path / "site", "--model", model_file(channels=["x"] * 18))


def test_the_config_follows_the_model_and_pythons_constants(model_file, monkeypatch):
    monkeypatch.setattr(steps, "SURE", {"repetition": 0.7, "bounce": 0.6})
    config = site_config(model_file(rate_hz=20, window_samples=100))
    assert (config["model"]["rate_hz"], config["model"]["window_samples"]) == (20, 100)
    assert config["steps"]["sure"] == {"repetition": 0.7, "bounce": 0.6}
    part = {"reported_as": "sedentary", "column": 0, "met": 1.2, "steps": "none"}
    curves = {"met_by_cadence": [], "met_by_size": []}
    assert config["states"][0] == {
        "class": "sedentary",
        "parts": [{"class": "sedentary"} | part | curves],
    }


def test_the_config_has_every_constant_that_the_app_declares(model):
    config = site_config(model.path)
    config |= {"step": config["steps"], "rhythm": config["steps"]["rhythm"]}
    source = ((template_folder() / "app") / "src/config.ts").read_text()
    declared = re.findall(r"(?s)interface (\w+)Constants \{(.*?)\n\}", source)
    assert len(declared) == 6
    for name, body in declared:
        assert set(re.findall(r"(?m)^  (\w+):", body)) <= config[name.lower()].keys()


def test_the_server_is_local_and_names_the_runtimes_type(tmp_path):
    (tmp_path / "runtime.wasm").write_bytes(b"\0asm")
    with local_server(tmp_path, 0) as server:
        threading.Thread(target=server.handle_request).start()
        host, port = server.server_address
        with urlopen(f"http://{host}:{port}/runtime.wasm") as answer:
            assert (host, answer.headers["Content-Type"]) == ("127.0.0.1", "application/wasm")


def test_a_taken_port_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"port {port}" in refusal(tmp_path / "site", "--serve", "--port", port)


@pytest.mark.parametrize("project", ["pyproject.toml", "packaging/predict/pyproject.toml"])
def test_both_wheels_carry_the_sources(checkout, project):
    wheel = tomllib.loads((checkout / project).read_text())["tool"]["hatch"]["build"]["targets"]
    carried = set(wheel["wheel"]["force-include"].values())
    assert {f"harlab/template/app/{name}" for name in SOURCES} <= carried


def test_the_npm_lock_names_no_registry():
    packages = json.loads(((template_folder() / "app") / "package-lock.json").read_text())[
        "packages"
    ]
    assert "node_modules/onnxruntime-web" in packages
    assert not [name for name, package in packages.items() if "resolved" in package]
