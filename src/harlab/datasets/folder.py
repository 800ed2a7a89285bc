"""A folder of the user's own labelled recordings, in any form that `harlab predict` reads."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np

from harlab import recordings
from harlab.conventions import CHANNELS
from harlab.datasets.folder_channels import Samples
from harlab.datasets.folder_files import Files
from harlab.datasets.folder_labels import Labelling
from harlab.datasets.folder_manifest import Entry, read_manifest
from harlab.datasets.trial import Tally, Trial
from harlab.errors import HarlabError
from harlab.recordings.zones import wall_seconds


def read(
    source: Path,
    tally: Tally,
    *,
    pattern: str | None = None,
    columns: Mapping[str, str] | None = None,
    manifest: str | None = None,
    labels: Mapping[Any, str | None] | None = None,
    skip: Sequence[str] = (),
    options: Mapping[str, Any] | None = None,
    allow_no_gravity: bool = False,
    channels: object = None,
    **unknown: object,
) -> Iterator[Trial]:
    """Read a folder as trials. Each file must be labelled or skipped, so none is lost unnoticed."""
    if unknown:
        raise HarlabError(
            f"the reader of {source} has no setting {next(iter(unknown))}; choose from pattern, "
            "columns, manifest, labels, skip, options, allow_no_gravity, channels"
        )
    labelling = Labelling(source, pattern, columns or {}, labels or {}, bool(manifest))
    if manifest and not (source / manifest).resolve().is_relative_to(source.resolve()):
        raise HarlabError(f"move {manifest} into {source}, or its changes would go unnoticed")
    skip = [skip] if isinstance(skip, str) else [str(each) for each in skip or ()]
    skip += [Path(manifest).as_posix()] if manifest else []
    overrides = _read_options(options or {})
    files = Files(source, skip, joined=channels is None, encoding=overrides.encoding)
    entries = {}
    if manifest:
        entries = read_manifest(
            source / manifest, files.names, files.is_skipped, overrides.encoding
        )
    for name in files.names:  # Before the slow part, which is reading.
        labelling.from_path(name)
        if manifest and name not in entries:
            raise HarlabError(f"{source / name} has no row in {manifest}; add one, or skip it")

    found: list[tuple[float, str, Trial]] = []
    opened = set()
    reading = overrides, labelling.columns
    wholes = files.read(*reading) if channels is None else files.read_channels(channels, *reading)
    for name, whole in wholes:
        if any(each.is_timed for each in entries.get(name, ())) and name in opened:
            raise HarlabError(
                f"{whole.source} holds several recordings or its clock restarts, "
                f"so the times in {manifest} are ambiguous; split the file, or set options.device"
            )
        opened.add(name)
        if not (isinstance(whole, Samples) or whole.found.has_gravity or allow_no_gravity):
            raise HarlabError(
                f"{whole.source} has no gravity in its acceleration, which most models rely on; "
                "skip it, or set allow_no_gravity"
            )
        names = whole.channels if isinstance(whole, Samples) else CHANNELS
        tally.read += len(whole.time)
        used = np.zeros(len(whole.time), bool)
        for entry in entries.get(name, [Entry()]):
            rows = entry.rows(whole)
            if named := labelling.labels_of(name, entry.fields, whole.labels):
                person, label, placement = named
                samples = whole.time[rows], whole.values[rows]
                trial = Trial(person, label, *samples, names, placement, name)
                found.append((_start_of(trial, whole), name, trial))
                used[rows] = True
        tally.dropped["not labelled"] += int((~used).sum())
    found.sort(key=itemgetter(0))  # So that a split can hold out what came later.
    yield from (each[2] for each in found)


def _start_of(trial: Trial, whole: recordings.Recording | Samples) -> float:
    """The key that sorts trials by time. Undated ones come first, in the order of their names."""
    start = None if isinstance(whole, Samples) else whole.start
    return wall_seconds(start) + trial.time[:1].sum() if start else -np.inf


def _read_options(options: Mapping[str, Any]) -> recordings.ReadOptions:
    known = [each.name for each in fields(recordings.ReadOptions)]
    if wrong := [name for name in options if name not in known]:
        raise HarlabError(f"there is no option {wrong[0]}; choose from {', '.join(known)}")
    return recordings.ReadOptions(**options)
