import base64
import hashlib
import os
import socket
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
import yaml

from harlab.datasets.download import download, members_digest
from harlab.datasets.simulated import write_archive
from harlab.datasets.sources import Archive
from harlab.errors import HarlabError

CONTENT = b"an archive" * 9000
SHA256 = hashlib.sha256(CONTENT).hexdigest()


class Handler(SimpleHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append((self.path, self.headers.get("Authorization")))
        if status := self.server.refusals.get(self.path):
            return self.send_error(status)
        return super().do_GET()

    def log_message(self, *arguments):
        """Keep the server's own lines out of the output that tests read."""

    def copyfile(self, source, output):
        self.server.breaks -= 1
        output.write(source.read(5000 if self.server.breaks >= 0 else -1))


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.delenv("HARLAB_MIRROR", raising=False)
    monkeypatch.setattr("time.sleep", lambda seconds: None)  # The pauses between retries.
    folder = tmp_path / "served"
    folder.mkdir()
    (folder / "a.zip").write_bytes(CONTENT)
    (folder / "SHA256SUMS").write_text(f"{SHA256}  a.zip\n")
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder)) as server:
        server.breaks, server.folder, server.requests, server.refusals = 0, folder, [], {}
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


@pytest.fixture
def target(tmp_path):
    (tmp_path / "target").mkdir()
    return tmp_path / "target"


def test_a_broken_transfer_is_retried(server, target):
    server.breaks = 2
    assert download(Archive("a.zip", f"{server.url}/a.zip", SHA256), target) is False
    assert (target / "a.zip").read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("name", "sha256", "breaks", "cause"),
    [
        ("a.zip", SHA256, 9, "it broke"),
        ("a.zip", "0" * 64, 0, "checksum"),
        ("b.zip", SHA256, 0, "404"),
    ],
)
def test_a_bad_download_leaves_nothing_and_says_what_to_do(
    server, target, name, sha256, breaks, cause
):
    server.breaks = breaks
    with pytest.raises(HarlabError, match=f"{cause}.*HARLAB_MIRROR.*make demo"):
        download(Archive(name, f"{server.url}/{name}", sha256), target)
    assert not list(target.iterdir())


def test_a_broken_download_promises_nothing_and_a_whole_one_is_cached(server, target, tmp_path):
    archive, downloads = Archive("a.zip", f"{server.url}/a.zip", SHA256), tmp_path / "downloads"
    server.breaks = 3
    with pytest.raises(HarlabError, match=r"\(no connection, or it broke\)\. Set"):
        download(archive, target, downloads)
    assert not list(downloads.glob("*"))
    for _ in range(2):
        download(archive, target, downloads)
    assert (target / "a.zip").read_bytes() == CONTENT
    assert len(server.requests) == 3 + 1


def test_a_mirror_that_forbids_its_sums_is_checked_by_the_pins(server, target, monkeypatch):
    monkeypatch.setenv("HARLAB_MIRROR", server.url)
    server.refusals["/SHA256SUMS"] = 403
    with pytest.raises(HarlabError, match="checksum"):
        download(Archive("a.zip", "", "0" * 64), target)
    download(Archive("a.zip", "", SHA256), target)
    assert (target / "a.zip").read_bytes() == CONTENT
    server.refusals["/SHA256SUMS"] = 500
    with pytest.raises(HarlabError, match=r"SHA256SUMS \(HTTP 500"):
        download(Archive("a.zip", "", SHA256), target)


FETCHING = """
import logging, pathlib, sys, time, traceback
from harlab.datasets.download import Archive, download
logging.basicConfig(level=logging.DEBUG)
time.sleep = lambda seconds: None
for name in sys.argv[2:]:
    try:
        download(Archive(name, "", "0"), pathlib.Path(sys.argv[1]))
    except Exception:
        traceback.print_exc()
print("loaded:", *{"pooch", "requests"} & set(sys.modules))
"""


def output_of_fetching(mirror, target, *names):
    command = [sys.executable, "-c", FETCHING, target, *names]
    env = os.environ | {"HARLAB_MIRROR": str(mirror)}
    done = subprocess.run(command, env=env, capture_output=True, text=True, check=True)
    return done.stderr + done.stdout


def test_a_mirrors_password_is_sent_and_never_shown(server, target):
    (server.folder / "wrong.zip").write_text("not pinned")
    mirror = server.url.replace("://", "://ann:hunter2@")
    output = output_of_fetching(mirror, target, "a.zip", "wrong.zip", "absent.zip")
    assert (target / "a.zip").read_bytes() == CONTENT
    assert "wrong.zip does not match" in output and "absent.zip (HTTP 404)" in output
    assert "hunter2" not in output
    sent = {header for _, header in server.requests}
    assert sent == {f"Basic {base64.b64encode(b'ann:hunter2').decode()}"}


def test_a_malformed_mirror_is_named_without_its_password(target, monkeypatch):
    monkeypatch.setenv("HARLAB_MIRROR", "http://ann:hunter2@127.0.0.1:port")
    with pytest.raises(HarlabError, match="not a valid URL") as error:
        download(Archive("a.zip", "", SHA256), target)
    assert "hunter2" not in str(error.value)


def test_a_local_mirror_loads_no_network_library(server, target):
    assert output_of_fetching(server.folder, target, "a.zip").endswith("loaded:\n")
    assert (target / "a.zip").read_bytes() == CONTENT


def test_a_tls_fault_is_named_and_a_file_fetched_by_hand_counts(server, target, tmp_path):
    archive = Archive("a.zip", server.url.replace("http", "https") + "/a.zip", SHA256)
    with pytest.raises(HarlabError, match=f"a TLS fault.*fetch {archive.url} yourself") as error:
        download(archive, target, tmp_path / "downloads")
    Path(str(error.value).rpartition("save it as ")[2]).write_bytes(CONTENT)
    download(archive, target, tmp_path / "downloads")
    assert (target / "a.zip").read_bytes() == CONTENT


@pytest.mark.parametrize("kind", ["url", "folder"])
def test_a_mirror_without_sums_is_checked_by_the_pins(server, target, monkeypatch, kind):
    monkeypatch.setenv("HARLAB_MIRROR", str(getattr(server, kind)))
    (server.folder / "SHA256SUMS").unlink()
    with pytest.raises(HarlabError, match="checksum"):
        download(Archive("a.zip", "", "0" * 64), target)
    download(Archive("a.zip", "", SHA256), target)
    assert (target / "a.zip").read_bytes() == CONTENT


def test_ichi14s_pin_leaves_out_its_table_of_patients(checkout, tmp_path):
    source = yaml.safe_load((checkout / "conf/dataset/ichi14.yaml").read_text())["ichi14"]["source"]
    nights = {f"top/ICHI14_dataset/data/{name}.npy": name for name in ("p002", "p08a")}
    write_archive(tmp_path / "a.zip", nights)
    write_archive(tmp_path / "b.zip", nights | {"top/ICHI14_dataset/data/pat_inf.npy": "1"})
    assert len({members_digest(tmp_path / f"{n}.zip", source["members"]) for n in "ab"}) == 1


def test_no_connection_names_the_mirror_and_the_demo(server, target):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{deaf.getsockname()[1]}/a.zip"
        with pytest.raises(HarlabError, match=r"no connection.*HARLAB_MIRROR.*make demo"):
            download(Archive("a.zip", url, SHA256), target)


@pytest.mark.parametrize("kind", ["url", "folder"])
def test_a_mirror_is_checked_against_its_own_sums(server, target, monkeypatch, kind):
    monkeypatch.setenv("HARLAB_MIRROR", str(getattr(server, kind)))
    archive = Archive("a.zip", f"{server.url}/official.zip", "0" * 64)
    download(archive, target)
    assert (target / "a.zip").read_bytes() == CONTENT
    (target / "a.zip").unlink()
    (server.folder / "a.zip").write_bytes(CONTENT[:-1])
    with pytest.raises(HarlabError, match="checksum"):
        download(archive, target)
    with pytest.raises(HarlabError, match=r"b\.zip.*official\.zip yourself"):
        download(Archive("b.zip", archive.url, SHA256), target)


def test_a_repacked_zip_is_pinned_by_its_members(server, target):
    write_archive(server.folder / "p.zip", {"one/a.csv": "1"})
    archive = Archive("p.zip", f"{server.url}/p.zip", None, members_digest(server.folder / "p.zip"))
    write_archive(server.folder / "p.zip", {"other/a.csv": "1"})
    download(archive, target)
    (target / "p.zip").unlink()
    write_archive(server.folder / "p.zip", {"one/a.csv": "2"})
    with pytest.raises(HarlabError, match="not the pinned ones"):
        download(archive, target)
    assert not list(target.iterdir())


def test_a_simulated_mirror_says_so(small_mirror, target, monkeypatch):
    monkeypatch.setenv("HARLAB_MIRROR", str(small_mirror))
    assert download(Archive("hapt.zip", "", SHA256), target) is True
