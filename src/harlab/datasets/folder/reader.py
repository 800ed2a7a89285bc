"""From a folder's settings to its trials, each a recording with a label for each sample."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np

from harlab.conventions import CHANNELS
from harlab.datasets.folder.channels import ChannelReader, refuse_coded_labels
from harlab.datasets.folder.files import Files
from harlab.datasets.folder.intervals import Clocks
from harlab.datasets.folder.labels import Labelling
from harlab.datasets.folder.matching import Manifests
from harlab.datasets.folder.motion import MotionReader
from harlab.datasets.folder.paths import PathPattern
from harlab.datasets.folder.trials import Labeller, joined
from harlab.datasets.trial import Tally, Trial
from harlab.errors import HarlabError
from harlab.recordings import ReadOptions, Recording
from harlab.recordings.faults import with_filename
from harlab.recordings.zones import wall_seconds


@dataclass(frozen=True)
class Settings:
    """What a data set's YAML file may say under `reader`; docs/own-data.md describes each."""

    pattern: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    person: str | None = None
    manifest: str | None = None
    manifest_columns: Mapping[str, Any] = field(default_factory=dict)
    manifest_unit: str | None = None
    manifest_origin: str | None = None
    labels: Mapping[Any, str | None] = field(default_factory=dict)
    label_lasts: str | float | None = None
    skip: Sequence[str] = ()
    join: bool = False
    options: Mapping[str, Any] = field(default_factory=dict)
    allow_no_gravity: bool = False
    gyroscope: bool = True
    channels: object = None


def read(source: Path, tally: Tally, **settings: Any) -> Iterator[Trial]:
    """Read a folder as trials. Each file must be labelled or skipped, so none is lost unnoticed."""
    try:
        yield from _read(source, tally, _checked(Settings, settings, "setting"))
    except HarlabError as error:
        name, colon, cause = str(error).partition(": ")
        raise HarlabError(
            name + colon + _with_settings(cause) if colon else _with_settings(name)
        ) from None


def _read(source: Path, tally: Tally, settings: Settings) -> list[Trial]:
    options = _checked(ReadOptions, settings.options, "option")
    pattern = None if settings.pattern is None else PathPattern(settings.pattern)
    labelling, manifest = Labelling(settings.columns, settings.labels), settings.manifest
    everywhere = {} if settings.person is None else {"person": str(settings.person)}
    told = {*everywhere, *settings.columns, *(pattern.fields if pattern else ())}
    if not manifest and (lacking := [name for name in ("person", "activity") if name not in told]):
        alone = ", or person: NAME if all is one person's" if lacking == ["person"] else ""
        raise HarlabError(
            f"nothing tells the {lacking[0]} in {source}; give a pattern, columns or a "
            f"manifest{alone}"
        )
    if manifest and (Path(manifest).is_absolute() or ".." in Path(manifest).parts):
        raise HarlabError(f"move {manifest} into {source}, or its changes would go unnoticed")
    skip = list(map(str, np.atleast_1d(settings.skip)))
    files = Files(source, pattern, skip, manifest, settings.channels is None, options)
    manifests = None
    if manifest:  # Its faults show before the slow part, which is reading.
        clocks = Clocks(settings.manifest_unit, settings.manifest_origin, options)
        needs_activity = "activity" not in told
        manifests = Manifests(files, labelling, clocks, settings.manifest_columns, needs_activity)
    channels: tuple[str, ...] = CHANNELS
    if settings.channels is None:
        motion = MotionReader(files.exports, options, labelling.columns)
        read = motion.read(settings.allow_no_gravity, settings.gyroscope, tally.notes)
    else:
        reader = ChannelReader(settings.channels, options, labelling.columns)
        read = reader.read(files.exports)
        channels = reader.names
        tally.notes.append(f"channels: {', '.join(channels)}")
    labeller = Labeller(labelling, manifests, settings.label_lasts, channels, tally)
    found = []
    for name, recordings in read.items():
        with with_filename(files.exports[name].name):
            for each in recordings:
                own = labeller.trials(name, each, files.fields.get(name, {}) | everywhere)
                found += [(_start_of(trial, each), trial) for trial in own]
    tally.notes += [*files.notes(), *(manifests.notes() if manifests else ()), *labelling.notes()]
    tally.notes += _notes_on(read)
    # In the order of time, so that a split can hold out what came later.
    trials = [trial for _, trial in sorted(found, key=itemgetter(0))]
    if settings.channels is not None:
        refuse_coded_labels(trials)
    return list(joined(trials)) if settings.join else trials


def _start_of(trial: Trial, whole: Recording) -> float:
    """The key that sorts trials by time. Undated ones come first, in the order of their names."""
    return wall_seconds(whole.start) + trial.time[0] if whole.start else -np.inf


def _checked(kind: type[Any], given: Mapping[str, Any], noun: str) -> Any:
    known = [each.name for each in fields(kind)]
    if wrong := [name for name in given if name not in known]:
        raise HarlabError(f"the reader has no {noun} {wrong[0]}; choose from {', '.join(known)}")
    given = {name: value for name, value in given.items() if value is not None}
    for each in fields(kind):
        if each.default_factory is dict and not isinstance(given.get(each.name, {}), Mapping):
            raise HarlabError(f"{each.name} takes names with values, as in {{name: value}}")
    return kind(**given)


def _notes_on(read: Mapping[str, list[Recording]]) -> Iterator[str]:
    """Each kind of note that reading gave, such as on damaged parts, once."""
    noted: dict[str, dict[str, str]] = defaultdict(dict)
    for name, recordings in read.items():
        for note in {note: None for each in recordings for note in each.found.notes}:
            noted[re.sub(r"[\d.,]+", "", note)].setdefault(name, note)
    for (name, note), *others in (each.items() for each in noted.values()):
        more = f" (and the like in {len(others):,} more)" if others else ""
        yield f"{name}: {_with_settings(note)}{more}"


def _with_settings(advice: str) -> str:
    """The reader advises flags of `harlab predict`, which here are settings."""
    return re.sub(r"(?<= )--([a-z-]+)", lambda flag: f"options.{flag[1].replace('-', '_')}", advice)
