"""The one migration of stored settings, in a workspace's configs and in a network's weights."""

import re
from pathlib import Path
from typing import Any

import yaml

from harlab.pipeline.files import read_yaml
from harlab.storage import write_text

_MOVED = {
    "harlab.models.deep_mhart.DeepMHart": "harlab.models.mhart.MHart",
    "harlab.studies.replication.as_logged.read": "harlab.datasets.wisdm.read_as_logged",
}
_UPRIGHT = "harlab.models.upright.Upright"
_GRAVITY_FRAME = "harlab.features.gravity_frame.GravityFrame"
_SEARCHED = re.compile(r"# The best of \d+ trials, by the validation people of seed")


def migrated(settings: Any) -> Any:
    """The settings with today's targets and keys."""
    if isinstance(settings, str):
        return _renamed(settings)
    if isinstance(settings, list):
        return list(map(migrated, settings))
    if not isinstance(settings, dict):
        return settings
    settings = {key: migrated(value) for key, value in settings.items()}
    network = settings.get("network")
    is_upright = isinstance(network, dict) and network.get("_target_") == _UPRIGHT
    return _with_recipe(settings) if is_upright else settings


def migrate_files(folder: Path) -> None:
    """Rewrite the YAML files that need it. One that would lose its comments is also kept."""
    for file in sorted(folder.rglob("*.yaml")):
        before = file.read_text("utf-8")
        if (text := _with_seen(_renamed(before))) != before:
            write_text(file, text)
        if _UPRIGHT in text:
            write_text(file.with_name(f"{file.name}.old"), text)
            header = "".join(re.findall(r"(?m)^# @package.*\n", text))
            write_text(file, header + yaml.safe_dump(migrated(read_yaml(file)), sort_keys=False))


def _renamed(text: str) -> str:
    for old, new in _MOVED.items():
        text = text.replace(old, new)
    return text


def _with_seen(text: str) -> str:
    """A search once wrote only a comment on who chose the settings, so they may be anyone."""
    if _SEARCHED.match(text) and not re.search(r"(?m)^seen:", text):
        return f"{text.rstrip()}\nseen: {{unrecorded: {{by_search: true}}}}\n"
    return text


def _with_recipe(model: dict[str, Any]) -> dict[str, Any]:
    """`Upright` was a `PlainCnn` with its recipe inside."""
    network = model["network"] | {"_target_": "harlab.models.plain_cnn.PlainCnn"}
    signals = ["vertical", "sway", "total", "effort", "has_gravity"]
    if network.pop("headings", True):
        signals += ["with_bounce", "with_slope", "with_jolts"]
    frame = {"_target_": _GRAVITY_FRAME, "_partial_": True, "signals": signals}
    recipe = {
        "frame": frame | {"rate": 25, "first_device_only": True},
        "imitations": network.pop("strangers", None),
        "log_priors": network.pop("log_priors", None),
    }
    return recipe | model | {"network": network}
