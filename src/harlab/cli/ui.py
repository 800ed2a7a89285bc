"""`harlab ui`: serve the MLflow UI on this machine."""

import argparse
import signal
import sys
import threading
import time
import webbrowser
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from harlab.cli import track
from harlab.errors import HarlabError
from harlab.paths import MODELS
from harlab.pipeline.sweep import Sweep
from harlab.results import RESULT_FILE
from harlab.tracking.server import HOST, free_port, is_listening, serving
from harlab.tracking.store import (
    PIPELINE,
    DamagedVersions,
    Destination,
    comparison_page,
    tracking_uri,
)

_ENDINGS = [each for each in signal.Signals if each.name in ("SIGINT", "SIGTERM", "SIGHUP")]


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="harlab ui", description="Open the MLflow UI.")
    parser.add_argument("--port", type=int, default=0, help="default: any free port")
    about = "default: the pipeline or the sweep that finished last"
    parser.add_argument("sweep", nargs="?", type=Path, metavar="SWEEP", help=about)
    options = parser.parse_args(arguments)
    port = options.port
    if not 0 <= port <= 65535:
        raise HarlabError(f"--port must be from 1 to 65535, not {port}")
    with suppress(DamagedVersions):  # The UI is where they are seen and deleted.
        track.main([str(options.sweep)] if options.sweep else [])
    destination = Sweep.load(options.sweep).destination if options.sweep else _newest()
    uri, page = tracking_uri(), comparison_page(destination)
    if uri.startswith("http"):
        _show(f"{uri.rstrip('/')}/{page}")
    else:
        _serve(uri, free_port(port), page)


def _newest() -> Destination:
    sweeps = {sweep.folder: sweep for sweep in Sweep.all()}
    files = [file for folder in (MODELS, *sweeps) for file in folder.glob(f"*/{RESULT_FILE}")]
    last = max(files, key=lambda file: file.stat().st_mtime, default=None)
    return sweeps[last.parents[1]].destination if last and last.parents[1] in sweeps else PIPELINE


def _serve(uri: str, port: int, page: str) -> None:
    shown = False
    with _noted_endings() as endings, serving(uri, port) as server:
        while server.is_running() and not endings:
            if not shown and is_listening(port):
                # A browser in the terminal does not return until it is closed.
                address = f"http://{HOST}:{port}/{page}"
                threading.Thread(target=_show, args=[address], daemon=True).start()
                shown = True
            time.sleep(0.3)
    if endings:
        sys.exit(128 + endings[0])
    if not shown:
        raise HarlabError("the MLflow server did not start; its reason is above")
    raise HarlabError("the MLflow server has stopped")


@contextmanager
def _noted_endings() -> Iterator[list[int]]:
    """Collect the signals that ask for an end, so that none can cut the clean-up short."""
    endings: list[int] = []
    earlier = {
        each: signal.signal(each, lambda number, _: endings.append(number))
        for each in _ENDINGS
        if each.name != "SIGHUP" or signal.getsignal(each) != signal.SIG_IGN  # Under nohup.
    }
    try:
        yield endings
    finally:
        for each, handler in earlier.items():
            signal.signal(each, handler)


def _show(address: str) -> None:
    print(f"Compare the models at {address}", flush=True)
    webbrowser.open(address)
