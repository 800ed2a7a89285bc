"""`harlab ui`: serve the MLflow UI on this machine."""

import argparse
import os
import socket
import subprocess
import sys
import time
import webbrowser

from harlab.cli import track
from harlab.errors import HarlabError
from harlab.tracking.store import comparison_page, tracking_uri

_HOST = "127.0.0.1"


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="harlab ui", description="Open the MLflow UI.")
    parser.add_argument("--port", type=int, default=5000)
    port = parser.parse_args(arguments).port
    track.main([])
    uri, page = tracking_uri(), comparison_page()
    if uri.startswith("http"):
        _show(f"{uri.rstrip('/')}/{page}")
        return
    if _is_listening(port):
        raise HarlabError(f"port {port} is in use; choose another with --port")
    options = ["--backend-store-uri", uri, "--host", _HOST, "--port", str(port), "--workers", "1"]
    # Its job runner is nine more processes, none of which harlab needs.
    environment = os.environ | {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"}
    with subprocess.Popen(
        [sys.executable, "-m", "mlflow", "server", *options], env=environment
    ) as server:
        while not _is_listening(port):
            if server.poll() is not None:
                raise HarlabError("the MLflow server did not start; its reason is above")
            time.sleep(0.3)
        _show(f"http://{_HOST}:{port}/{page}")


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((_HOST, port)) == 0


def _show(address: str) -> None:
    print(f"Compare the models at {address}", flush=True)
    webbrowser.open(address)
