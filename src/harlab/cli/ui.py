"""`harlab ui`: serve the MLflow UI on this machine."""

import argparse
import signal
import sys
import threading
import webbrowser
from pathlib import Path

from harlab.cli.track import log_missing
from harlab.errors import HarlabError, tidying_when_killed
from harlab.experiments.sweep import Sweep
from harlab.paths import MODELS
from harlab.results import RESULT_FILE
from harlab.tracking.server import HOST, LOG_FILE, free_port, serving
from harlab.tracking.store import PIPELINE, Destination, comparison_page, tracking_uri


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="harlab ui", description="Open the MLflow UI.")
    parser.add_argument("--port", type=int, default=0, help="default: any free port")
    about = "default: the pipeline or the sweep that finished last"
    parser.add_argument("sweep", nargs="?", type=Path, metavar="SWEEP", help=about)
    options = parser.parse_args(arguments)
    if not 0 <= options.port <= 65535:
        raise HarlabError(f"--port must be from 1 to 65535, not {options.port}")
    log_missing([options.sweep] if options.sweep else [])
    page = comparison_page(Sweep.load(options.sweep).destination if options.sweep else _newest())
    if tracking_uri().startswith("http"):
        _show(f"{tracking_uri().rstrip('/')}/{page}")
    else:
        _serve(free_port(options.port), page)


def _newest() -> Destination:
    sweeps = {sweep.folder: sweep for sweep in Sweep.all()}
    files = [file for folder in (MODELS, *sweeps) for file in folder.glob(f"*/{RESULT_FILE}")]
    last = max(files, key=lambda file: file.stat().st_mtime, default=None)
    return sweeps[last.parents[1]].destination if last and last.parents[1] in sweeps else PIPELINE


def _serve(port: int, page: str) -> None:
    # A closed terminal ends the server too, unless nohup is in use.
    if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        signal.signal(signal.SIGHUP, lambda number, _: sys.exit(128 + number))
    with tidying_when_killed(), serving(port) as server:
        # A browser in the terminal does not return until it is closed.
        threading.Thread(target=_show, args=[f"http://{HOST}:{port}/{page}"], daemon=True).start()
        server.wait()
    raise HarlabError(f"the MLflow server has stopped; see {LOG_FILE}")


def _show(address: str) -> None:
    print(f"Compare the models at {address}", flush=True)
    webbrowser.open(address)
