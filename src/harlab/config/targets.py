"""Build the objects that a config names with `_target_`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hydra.errors import InstantiationException
from hydra.utils import instantiate

from harlab.errors import HarlabError, first_line
from harlab.storage import sha256_of


def build(section: str, target: dict[str, Any], **arguments: Any) -> Any:
    try:
        return instantiate(target, _convert_="all", **arguments)
    except InstantiationException as error:
        raise HarlabError(f"{section}: {first_line(error.__cause__ or error)}") from None


def own_code_digests(config: Any) -> list[str]:
    """Digests of the workspace's own modules that a config names, for use in a cache key."""
    files = (
        Path(*name.split(".")[:-1]).with_suffix(".py") for name in _names(config) if "." in name
    )
    return [sha256_of(path) for path in files if path.is_file()]


def _names(config: Any) -> Iterator[str]:
    if isinstance(config, dict):
        for key, value in config.items():
            yield from [value] if key == "_target_" else _names(value)
