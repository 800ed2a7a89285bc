"""Which channels are the three axes of a sensor, told by their names."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from harlab.errors import HarlabError

ACCELEROMETER, GYROSCOPE, MAGNETOMETER = "acc", "gyr", "mag"
# As in `ax`, `gx` and `mx`.
_INITIALS = {"a": ACCELEROMETER, "g": GYROSCOPE, "m": MAGNETOMETER}


class Triad(NamedTuple):
    """A sensor whose x, y and z are the channels from `first` on. Devices count from 0."""

    kind: str
    device: int
    first: int

    @property
    def columns(self) -> slice:
        return slice(self.first, self.first + 3)


def triads(channels: Sequence[str], kind: str | None = None) -> list[Triad]:
    """The sensors of one `kind`, or of all: each is three neighbours like `wrist_acc_x`, y and z.

    A sensor is on the device whose accelerometer has its other words, or else its place in order.
    """
    names = [name.lower() for name in channels]
    stems = {first: _stem(*names[first : first + 3]) for first in range(len(names) - 2)}
    named = {first: found for first, stem in stems.items() if (found := _kind_and_device(stem))}
    devices = [device for own, device in named.values() if own == ACCELEROMETER]
    found_triads: list[Triad] = []
    for first, (own, device) in named.items():
        place = sum(each.kind == own for each in found_triads)
        is_matched = own != ACCELEROMETER and devices.count(device) == 1
        found_triads.append(Triad(own, devices.index(device) if is_matched else place, first))
    return [each for each in found_triads if kind in (None, each.kind)]


def accelerometers(channels: Sequence[str], user: str) -> list[Triad]:
    """One or more, or an error that says that `user` needs one."""
    if found := triads(channels, ACCELEROMETER):
        return found
    shown = ", ".join(channels[:4]) + (", …" if len(channels) > 4 else "")
    raise HarlabError(
        f"{user} needs an accelerometer's three axes, named like acc_x, acc_y and acc_z, "
        f"and the channels are {shown}"
    )


def columns_of(sensors: Sequence[Triad]) -> list[int]:
    return [each.first + axis for each in sensors for axis in range(3)]


def numbered(count: int) -> tuple[str, ...]:
    """Names for channels that have none."""
    return tuple(f"channel_{number}" for number in range(1, count + 1))


def _stem(x: str, y: str, z: str) -> str:
    """What three names share, if they differ only in their axis."""
    for place in (at for at, letter in enumerate(x) if letter == "x"):
        before, after = x[:place], x[place + 1 :]
        if (y, z) == (f"{before}y{after}", f"{before}z{after}"):
            return f"{before} {after}"
    return ""


def _kind_and_device(stem: str) -> tuple[str, list[str]] | None:
    words = re.findall(r"[^\W\d_]+|\d+", stem)
    for place, word in reversed(list(enumerate(words))):
        if match := re.search("|".join(_INITIALS.values()), word):
            return match[0], [*words[:place], word[: match.start()], *words[place + 1 :]]
    return (_INITIALS[words[-1]], [*words[:-1], ""]) if words and words[-1] in _INITIALS else None
