"""MLflow's own server on loopback, none of whose processes outlives its block."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil

from harlab.errors import HarlabError
from harlab.paths import CACHE
from harlab.tracking.store import registry_uri, tracking_uri

HOST = "127.0.0.1"
LOG_FILE = CACHE / "ui.log"


def free_port(wanted: int = 0) -> int:
    """`wanted` if it is free, or for 0 a port that the system picks."""
    # Some systems let a second server bind beside one that listens on every address.
    if wanted and is_listening(wanted):
        raise HarlabError(f"port {wanted} is in use; leave out --port to get a free one")
    try:
        with socket.create_server((HOST, wanted)) as probe:
            return probe.getsockname()[1]
    except OSError as error:
        raise HarlabError(f"cannot use port {wanted}: {os.strerror(error.errno or 0)}") from None


def is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0


@contextmanager
def serving(port: int) -> Iterator[psutil.Popen]:
    """Yield `mlflow server` once it listens. Its output goes to `LOG_FILE`."""
    command = [sys.executable, "-m", "mlflow", "server", "--host", HOST, "--port", str(port)]
    command += ["--workers", "1", "--backend-store-uri", tracking_uri()]
    if not registry_uri().startswith("http"):  # A remote registry has a UI of its own.
        command += ["--registry-store-uri", registry_uri()]
    # Its job runner is nine more processes, none of which harlab needs.
    env = os.environ | {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"}
    with LOG_FILE.open("wb") as log:
        launcher = psutil.Popen(command, env=env, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
    workers = []
    try:
        while not is_listening(port):
            if launcher.poll() is not None:
                raise HarlabError(f"the MLflow server did not start; see {LOG_FILE}")
            time.sleep(0.1)
        workers = launcher.children(recursive=True)  # They cannot be found once it has died.
        yield launcher
    finally:
        with suppress(psutil.NoSuchProcess):
            launcher.suspend()  # So that it starts no further worker.
            workers += launcher.children(recursive=True)
        for process in [*workers, launcher]:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        launcher.wait()
