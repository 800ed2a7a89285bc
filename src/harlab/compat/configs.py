"""Released files and overrides that have `upright`'s recipe under `model.network`."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

_TARGET = "harlab.models.upright.Upright"
_MOVED = re.compile(r"^([+~]*model\.)network\.(strangers|log_priors)\b")
_NEW_KEYS = {"strangers": "imitations", "log_priors": "log_priors"}
_HEADINGS = "model.network.headings="


def current_model(model: dict[str, Any]) -> dict[str, Any]:
    """The model's settings, with the recipe beside the network and not inside it."""
    network = model.get("network")
    if not isinstance(network, dict) or network.get("_target_") != _TARGET:
        return model
    network = network | {"_target_": "harlab.models.plain_cnn.PlainCnn"}
    frame = {"_target_": "harlab.features.gravity_frame.GravityFrame", "_partial_": True}
    recipe = {new: network.pop(old, None) for old, new in _NEW_KEYS.items()}
    recipe["frame"] = frame | _frame_settings(network.pop("headings", True))
    return recipe | model | {"network": network}


def current_overrides(overrides: Sequence[str], conf: Path) -> list[str]:
    """The overrides with today's keys, if they are for `upright` and its file has today's form."""
    file = conf / "model/upright.yaml"
    if "model=upright" not in overrides or not file.exists() or _TARGET in file.read_text("utf-8"):
        return list(overrides)
    return [_current(each) for each in overrides]


def _current(override: str) -> str:
    if override.startswith("model.accepts_no_gravity="):  # Online augmentation now decides it.
        return f"++{override}"
    if override.lstrip("+").startswith(_HEADINGS):
        switches = override.partition("=")[2].lower().split(",")
        if set(switches) <= {"true", "false"}:
            lists = (",".join(_frame_settings(each == "true")["signals"]) for each in switches)
            return "model.frame.signals=" + ",".join(f"[{each}]" for each in lists)
    return _MOVED.sub(lambda found: found[1] + _NEW_KEYS[found[2]], override)


def _frame_settings(headings: bool) -> dict[str, Any]:
    from harlab.compat.upright import frame_settings  # It imports torch, which takes seconds.

    return frame_settings(headings)
