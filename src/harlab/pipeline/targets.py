"""Build the objects that a config names with `_target_`."""

from collections.abc import Iterator
from typing import Any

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
    # Most stages build nothing, and need not pay for Hydra's import.
    from hydra.errors import InstantiationException
    from hydra.utils import instantiate

    try:
        return instantiate(target, _convert_="all", _partial_=True)
    except InstantiationException as error:
        cause = first_line(error.__cause__ or error)
        if cause.startswith("Error loading 'harlab."):
            cause += " if this workspace is of an earlier harlab, run `harlab init .`"
        raise HarlabError(f"{section}: {cause}") from None


def factories(sections: dict[str, Any]) -> dict[str, Any]:
    """The sections, with a factory in place of each that is a target."""
    return {
        name: factory(name, each) if isinstance(each, dict) else each
        for name, each in sections.items()
    }


def entries(settings: Any) -> Iterator[tuple[Any, Any]]:
    """Each key with its value, at any depth. A list's keys are its positions."""
    if isinstance(settings, dict | list):
        for key, value in settings.items() if isinstance(settings, dict) else enumerate(settings):
            yield key, value
            yield from entries(value)


def targets_in(settings: Any) -> list[str]:
    return [str(value) for key, value in entries(settings) if key == "_target_"]
