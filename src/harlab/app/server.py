"""Serve a site to this machine only."""

from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from harlab.errors import HarlabError

# The system's own table may lack these or have them wrong, and browsers insist on them.
_TYPES = {
    ".css": "text/css",
    ".js": "text/javascript",
    ".wasm": "application/wasm",
    ".webmanifest": "application/manifest+json",
}


class _Handler(SimpleHTTPRequestHandler):
    extensions_map = _TYPES

    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-cache")
        super().end_headers()

    def log_message(self, format: str, *arguments: Any) -> None:
        pass


def local_server(folder: Path, port: int) -> ThreadingHTTPServer:
    """A server for `folder` on localhost. Port 0 means any free port."""
    if not 0 <= port <= 65535:
        raise HarlabError(f"--port must be from 0 to 65535, not {port}")
    try:
        return ThreadingHTTPServer(("127.0.0.1", port), partial(_Handler, directory=str(folder)))
    except OSError as error:
        raise HarlabError(f"port {port}: {error.strerror}; choose another with --port") from None
