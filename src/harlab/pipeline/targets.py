"""Build the objects that a config names with `_target_`."""

from typing import Any

from hydra.errors import InstantiationException
from hydra.utils import instantiate

from harlab.compat import MOVED
from harlab.errors import HarlabError, first_line

# A mapping with a `_target_`.
Target = dict[str, Any]


def build(section: str, target: Target, **arguments: Any) -> Any:
    """`arguments` reach the target as they are, where Hydra would turn them into configs."""
    make = factory(section, target)
    try:
        return make(**arguments)
    except (HarlabError, TypeError, ValueError) as error:
        raise HarlabError(f"{section}: {first_line(error)}") from None


def factory(section: str, target: Target) -> Any:
    """The target with its settings bound, to be called with its other arguments."""
    if (moved := MOVED.get(target.get("_target_", ""))) is not None:
        target = target | {"_target_": moved}
    try:
        return instantiate(target, _convert_="all", _partial_=True)
    except InstantiationException as error:
        raise HarlabError(f"{section}: {first_line(error.__cause__ or error)}") from None


def factories(sections: dict[str, Any]) -> dict[str, Any]:
    """The sections, with a factory in place of each that is a target."""
    return {
        name: factory(name, each) if isinstance(each, dict) else each
        for name, each in sections.items()
    }
