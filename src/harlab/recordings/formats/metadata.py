"""What the metadata tables of an export add: the platform, the time zone and the pauses."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import tzinfo

import numpy as np

from harlab.errors import HarlabError
from harlab.recordings.words import number_in
from harlab.recordings.zones import zone_named, zone_written

# A table of metadata has a column of one of these names.
HEADINGS = {"platform", "experiment time"}


@dataclass
class Metadata:
    sign: str | None = None
    zone: tzinfo | None = None
    is_standardised: bool = False
    # The experiment time and the Unix time at which recording started or resumed.
    starts: list[tuple[float, float]] = field(default_factory=list)


def metadata_of(rows: Iterable[dict[str, str]]) -> Metadata:
    metadata = Metadata()
    for row in rows:
        if "platform" in row:  # Sensor Logger
            metadata.is_standardised = row.get("standardisation", "").lower() == "true"
            is_apple = row["platform"].lower() == "ios" and not metadata.is_standardised
            metadata.sign = "ios" if is_apple else "android"
            metadata.zone = zone_named(row.get("recording timezone", ""))
        elif row.get("event", "").upper() == "START":  # phyphox
            elapsed, unix = row.get("experiment time", ""), row.get("system time", "")
            metadata.starts.append((number_in(elapsed), number_in(unix)))
            offset = row.get("system time text", "").partition("UTC")[2]
            metadata.zone = metadata.zone or zone_written(offset)
    if not np.isfinite(metadata.starts).all() or not all(0 < s[1] < 1e10 for s in metadata.starts):
        raise HarlabError("its table of start and pause times is damaged")
    return metadata
