"""However a signal is written, the same samples come back."""

from datetime import UTC, datetime, timedelta

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from recordings.test_arrival import UNIX, gait

from harlab.conventions import STANDARD_GRAVITY

# The name of each unit in a header, and the size of 1 g in it.
UNITS = [
    ("", 1), ("", STANDARD_GRAVITY), ("", 1000), ("", 4096), ("", 16384),
    (" (g)", 1), (" (m/s²)", STANDARD_GRAVITY), (" [mg]", 1000),
]  # fmt: skip


def moment(seconds):
    return datetime.fromtimestamp(UNIX, UTC) + timedelta(seconds=seconds)


# How to write so many seconds, and whether that gives a date.
CLOCKS = [
    (lambda s: f"{s:.6f}", False),
    (lambda s: f"{5000 + s * 1000:.3f}", False),
    (lambda s: f"{round(s * 1e9) + 7 * 10**12}", False),
    (lambda s: f"{moment(s):%T.%f}", False),
    (lambda s: f"{UNIX + s:.6f}", True),
    (lambda s: f"{(UNIX + s) * 1000:.2f}", True),
    (lambda s: f"{UNIX * 10**9 + round(s * 1e9)}", True),
    (lambda s: f"{25569 + (UNIX + s) / 86400:.11f}", True),
    (lambda s: moment(s).isoformat(timespec="microseconds"), True),
    (lambda s: f"{moment(s):%d %b %Y %T.%f}", True),
]


@settings(max_examples=250)
@given(
    rate=st.sampled_from([10, 12.5, 20, 25, 30, 32, 50, 64, 100, 200]),
    unit=st.sampled_from(UNITS),
    clock=st.sampled_from(CLOCKS),
    packet=st.sampled_from([1, 1, 2, 3, 5, 8, 20]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    marks=st.sampled_from([",.", ";,", "\t."]),
    order=st.permutations(range(4)),
)
def test_any_way_of_writing(read, rate, unit, clock, packet, encoding, marks, order):
    time, (named, per_g), (stamp, is_dated) = np.arange(480) / rate, unit, clock
    places = np.arange(len(time)) % packet
    stamps = time + (packet - 1 - places) / rate + places * 0.0005
    values = (gait(time) * per_g).round(0 if per_g > 1000 else 5)
    rows = [["time", *(f"acc_{axis}{named}" for axis in "xyz")]]
    rows += [[stamp(at), *map(str, row)] for at, row in zip(stamps, values, strict=True)]
    lines = (marks[0].join(row[each].replace(".", marks[1]) for each in order) for row in rows)
    recording = read("\n".join(lines).encode(encoding))
    # Time begins at the first stamp, so the first packet shares the time of the second.
    late, even = (packet - 1) / rate, slice(2 * packet * (packet > 1), None)
    arriving = (packet - 1) * 0.0005  # A packet is dated by its last stamp.
    np.testing.assert_allclose(recording.time[even] + late - arriving, time[even], atol=1e-3)
    np.testing.assert_allclose(recording.values[:, :3], gait(time), atol=2e-4)
    assert bool(recording.start) == is_dated
    if is_dated:
        assert abs(recording.local_seconds(np.array(0.0)) - UNIX - late) < 0.011
