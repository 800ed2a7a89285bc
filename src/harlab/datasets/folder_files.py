"""The recordings in a folder of the user's, by their paths inside it."""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path

from harlab.datasets.folder_channels import ChannelReader, Samples
from harlab.errors import HarlabError
from harlab.recordings import ReadOptions, Recording
from harlab.recordings.faults import with_filename
from harlab.recordings.finding.exports import Export
from harlab.recordings.finding.files import find_exports
from harlab.recordings.reader import read_export
from harlab.recordings.recording import gather
from harlab.recordings.selection import has_acceleration_data


class Files:
    """The files that are not skipped. If `joined`, an app's export of several tables is one."""

    def __init__(
        self, folder: Path, skip: Sequence[str], joined: bool, encoding: str | None
    ) -> None:
        self._folder, self._skip = folder, skip
        exports = find_exports(folder, encoding, self._raise_if_wanted)
        if not joined:
            tables = (table for export in exports for each in export.all for table in each.sensors)
            exports = [Export(table.name, [table], []) for table in tables]
        self._exports = [
            (name, export)
            for export in exports
            if not self.is_skipped(name := Path(export.name).relative_to(folder).as_posix())
        ]
        self.names = [name for name, _ in self._exports]

    def is_skipped(self, name: str) -> bool:
        return any(
            fnmatchcase(name, each) or fnmatchcase(name, f"{each.rstrip('/')}/*")
            for each in self._skip
        )

    def read(
        self, options: ReadOptions, split_by: Sequence[str]
    ) -> Iterator[tuple[str, Recording]]:
        """Yield each file's recordings, then print the reader's notes, such as on damaged parts."""
        noted: dict[str, dict[str, str]] = defaultdict(dict)
        for name, export in self._exports:
            with with_filename(export.name, raise_with_settings):
                recordings = _recordings(export, options, split_by)
            for recording in recordings:
                for note in recording.found.notes:
                    noted[re.sub(r"[\d.,]+", "", note)].setdefault(export.name, note)
                yield name, recording
        for (source, note), *others in (each.items() for each in noted.values()):
            more = f" (and the like in {len(others):,} more)" if others else ""
            print(f"harlab: {source}: {_with_settings(note)}{more}", file=sys.stderr)

    def read_channels(
        self, channels: object, options: ReadOptions, split_by: Sequence[str]
    ) -> Iterator[tuple[str, Samples]]:
        """Yield each table's samples, with its channels in the order of the first table's."""
        reader, order = ChannelReader(channels, options, split_by), None
        for name, export in self._exports:
            with with_filename(export.name, raise_with_settings):
                for each in reader.read(export.sensors[0]):
                    order = order or each.channels
                    if odd := sorted({*order} ^ {*each.channels}):
                        raise HarlabError(f"only one of it and {self.names[0]} has {odd[0]}")
                    values = each.values[:, list(map(each.channels.index, order))]
                    yield name, replace(each, values=values, channels=order)
        print(f"Channels of {self._folder}: {', '.join(order or ())}")

    def _raise_if_wanted(self, error: HarlabError) -> None:
        name = str(error).partition(": ")[0]
        if not self.is_skipped(name.removeprefix(f"{self._folder.as_posix()}/")):
            raise_with_settings(error)


def _recordings(export: Export, options: ReadOptions, split_by: Sequence[str]) -> list[Recording]:
    try:
        recordings = gather(read_export(export, options, split_by))
    except HarlabError as error:
        if has_acceleration_data(export, options):
            raise
        advice = "or skip it" if ";" in str(error) else "skip it"
        raise HarlabError(f"{error}; {advice}") from None
    # Named columns would make acceleration of any other sensor's table.
    if any(each.sensor for each in export.sensors) and not has_acceleration_data(export, options):
        raise HarlabError("its name says that it is not an accelerometer's; rename it, or skip it")
    return recordings


def raise_with_settings(error: HarlabError) -> None:
    name, _, cause = str(error).partition(": ")
    raise HarlabError(f"{name}: {_with_settings(cause)}")


def _with_settings(advice: str) -> str:
    """The reader advises flags of `harlab predict`, which here are settings."""
    return re.sub(r"--([a-z-]+)", lambda flag: f"options.{flag[1].replace('-', '_')}", advice)
