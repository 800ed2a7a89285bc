"""Small files that are read by the first one's template give what the whole reader gives."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from harlab.datasets.folder import motion as folder_motion
from harlab.recordings import ReadOptions, read_recordings
from harlab.recordings.finding.files import find_exports
from harlab.recordings.labels import LabelColumns

PARIS = ZoneInfo("Europe/Paris")
# The last two span the changes of the clocks in Paris.
STARTS = ["2024-03-15 10:00", "2024-07-20 23:59:58", "2024-03-31 00:59:58", "2024-10-27 00:59:58"]
CLOCKS = {
    "elapsed": lambda moment, seconds: f"{seconds:.2f}",
    "unix": lambda moment, seconds: f"{moment.timestamp() * 1000:.0f}",
    "offset": lambda moment, seconds: moment.isoformat(timespec="milliseconds"),
    "day first": lambda moment, seconds: f"{moment:%d/%m/%Y %H:%M:%S.%f}",
    "local": lambda moment, seconds: f"{moment.astimezone(PARIS):%Y-%m-%d %H:%M:%S.%f}",
}


@pytest.mark.parametrize("zone", [None, "Europe/Paris"])
@pytest.mark.parametrize("clock", CLOCKS)
def test_their_times_and_values_are_the_same(clock, zone, motion, tmp_path, monkeypatch):
    (time, values), options = motion((1, 4)), ReadOptions(timezone=zone)
    files = [tmp_path / f"{number}.csv" for number in range(len(STARTS))]
    for file, start in zip(files, STARTS, strict=True):
        first = datetime.fromisoformat(start).replace(tzinfo=UTC)
        stamps = [CLOCKS[clock](first + timedelta(seconds=each), each) for each in time]
        rows = [f"{t},{x:.4f},{y:.4f},{z:.4f}" for t, (x, y, z) in zip(stamps, values, strict=True)]
        file.write_text("\n".join(["time,x,y,z", *rows]))
    exports = {str(file): find_exports(file, None)[0] for file in files}
    looked_at, read_export = [], folder_motion.read_export

    def counted(export, *arguments):
        looked_at.append(export)
        return read_export(export, *arguments)

    monkeypatch.setattr(folder_motion, "read_export", counted)
    read = folder_motion.MotionReader(exports, options, LabelColumns()).read(False, True, [])
    assert exports[str(files[1])] not in looked_at
    for file in files:
        for own, alone in zip(read[str(file)], read_recordings(file, options), strict=True):
            assert (repr(own.start), own.origin) == (repr(alone.start), alone.origin)
            assert own.clock_changes == alone.clock_changes
            np.testing.assert_array_equal(own.time, alone.time)
            np.testing.assert_array_equal(own.values, alone.values[:, :3])
