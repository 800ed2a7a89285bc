"""Read a file of settings."""

from pathlib import Path
from typing import Any

import yaml

from harlab.errors import HarlabError


def read_yaml(file: Path) -> Any:
    try:
        return yaml.safe_load(file.read_text(encoding="utf-8")) or {}
    except yaml.YAMLError as error:
        raise HarlabError(f"{file}: {error}") from None
