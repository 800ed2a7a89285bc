"""Training budgets. A model's `cut` describes its reduced budget, and `uncut` has the full one."""

from collections.abc import Collection
from typing import Any

from harlab.errors import HarlabError

QUICK, FULL = "quick", "full"


def within(budget: str, model: dict[str, Any], overridden: Collection[str]) -> dict[str, Any]:
    """The model's settings. Those that the user has `overridden` hold under either budget."""
    if budget not in (QUICK, FULL):
        raise HarlabError(f"budget takes {QUICK} or {FULL}, not {budget!r}")
    model = dict(model)
    uncut = model.pop("uncut", None)
    if budget == QUICK or uncut is None:
        return model
    if not isinstance(uncut, dict):
        raise HarlabError(f"model.uncut takes settings such as {{epochs: 30}}, not {uncut!r}")
    return _replaced(model, {"cut": ""} | uncut, "model", overridden)


def _replaced(old: Any, new: Any, key: str, overridden: Collection[str]) -> Any:
    if key in overridden:
        return old
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return old if any(each.startswith(f"{key}.") for each in overridden) else new
    changed = {
        name: _replaced(old.get(name), value, f"{key}.{name}", overridden)
        for name, value in new.items()
    }
    return old | changed
