"""An MLflow server on this machine, none of whose processes outlives its block."""

import os
import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil

from harlab.errors import HarlabError

HOST = "127.0.0.1"
_GRACE_SECONDS = 5


def free_port(wanted: int = 0) -> int:
    """`wanted` if it can be had, or for 0 a port that the system picks."""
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


class Server:
    """A running `mlflow server`. It listens in a child process, so all are stopped together."""

    def __init__(self, uri: str, port: int) -> None:
        options = ["--backend-store-uri", uri, "--host", HOST, "--port", str(port)]
        self._launcher = psutil.Popen(
            [sys.executable, "-m", "mlflow", "server", *options, "--workers", "1"],
            # Its job runner is nine more processes, none of which harlab needs.
            env=os.environ | {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"},
            stdin=subprocess.DEVNULL,
        )
        self._processes: set[psutil.Process] = {self._launcher}

    def is_running(self) -> bool:
        self._note_children()
        return self._launcher.poll() is None

    def stop(self) -> None:
        with suppress(psutil.NoSuchProcess):
            self._launcher.suspend()  # So that it starts no process that goes unnoted.
            self._note_children()
        for process in self._processes:
            with suppress(psutil.NoSuchProcess):
                process.terminate()
                process.resume()
        for process in psutil.wait_procs(self._processes, _GRACE_SECONDS)[1]:
            with suppress(psutil.NoSuchProcess):
                process.kill()

    def _note_children(self) -> None:
        """Remember the launcher's children, which cannot be found once it has died."""
        with suppress(psutil.NoSuchProcess):
            self._processes.update(self._launcher.children(recursive=True))


@contextmanager
def serving(uri: str, port: int) -> Iterator[Server]:
    server = Server(uri, port)
    try:
        yield server
    finally:
        server.stop()
