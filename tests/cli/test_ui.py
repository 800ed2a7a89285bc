import signal
import socket
import time
from contextlib import suppress
from urllib.parse import urlsplit

import psutil
import pytest
import requests

from harlab.cli import main
from harlab.tracking.server import free_port, is_listening


@pytest.fixture
def start_ui(workspace):
    """Start it, and return it with a function that lists what it has started and is alive."""
    family = set()

    def alive():
        found = []
        for process in list(family):
            with suppress(psutil.NoSuchProcess):
                family.update(process.children(recursive=True))
                if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                    found.append(process)
        return found

    def start(*options):
        process = workspace.start("harlab", "ui", *options, env={"BROWSER": "true"})
        family.add(psutil.Process(process.pid))
        return process, alive

    yield start
    for process in alive():
        with suppress(psutil.NoSuchProcess):
            process.kill()


def launcher_among(processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):  # The server starts short-lived processes too.
            if "mlflow" in process.cmdline():
                return process
    return None


def address_of(process):
    line = process.stdout.readline()
    assert line.startswith("Compare the models at http://127.0.0.1:")
    return urlsplit(line.split()[-1])


@pytest.mark.slow
def test_it_serves_the_winner_on_a_free_port_and_ends_whole_on_sigterm(start_ui):
    process, alive = start_ui()
    address = address_of(process)
    file = f"http://{address.netloc}/model-versions/get-artifact?name=harlab&version=1&path=MLmodel"
    assert "signature" in requests.get(file, timeout=60).text
    alive()
    assert len(alive()) >= 3
    process.terminate()
    assert process.communicate(timeout=30) == ("", "")
    assert process.returncode == 128 + signal.SIGTERM
    assert not alive()
    assert not is_listening(address.port)


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGHUP])
@pytest.mark.slow
def test_a_signal_while_the_server_starts_leaves_nothing(ending, start_ui):
    process, alive = start_ui()
    while not launcher_among(alive()):
        assert process.poll() is None
        time.sleep(0.1)
    process.send_signal(ending)
    assert process.wait(30) == 128 + ending
    assert not alive()


@pytest.mark.slow
def test_the_death_of_mlflows_launcher_ends_the_rest(start_ui):
    port = free_port()
    process, alive = start_ui("--port", str(port))
    assert address_of(process).port == port
    alive()
    launcher_among(alive()).kill()
    errors = process.communicate(timeout=30)[1]
    assert errors == "harlab: the MLflow server has stopped; see .harlab/ui.log\n"
    assert not alive()


def test_a_port_that_cannot_be_had_is_one_line(workspace, monkeypatch):
    monkeypatch.chdir(workspace.folder)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(SystemExit, match=f"port {port} is in use"):
            main(["ui", "--port", str(port)])
    with pytest.raises(SystemExit, match="from 1 to 65535"):
        main(["ui", "--port", "70000"])
