"""`harlab ui`: serve the MLflow UI on this machine."""

import argparse
import subprocess
import sys
import threading
import webbrowser

from harlab.cli import track
from harlab.tracking.store import comparison_page, tracking_uri

_START_UP_SECONDS = 8


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="harlab ui", description="Open the MLflow UI.")
    parser.add_argument("--port", type=int, default=5000)
    port = parser.parse_args(arguments).port
    track.main([])
    uri = tracking_uri()
    is_server = uri.startswith("http")
    address = f"{uri.rstrip('/') if is_server else f'http://127.0.0.1:{port}'}/{comparison_page()}"
    print(f"Compare the models at {address}", flush=True)
    threading.Timer(0 if is_server else _START_UP_SECONDS, webbrowser.open, [address]).start()
    if not is_server:
        server = ["server", "--backend-store-uri", uri, "--port", str(port), "--workers", "1"]
        subprocess.run([sys.executable, "-m", "mlflow", *server])
