"""What the reader refuses. A week at 100 Hz is 60 million rows and about 4 GB of text."""

from harlab.errors import HarlabError

MAX_BYTES = 32 * 2**30  # of a file, and of an archive once unpacked
MAX_HELD_BYTES = 2 * 2**30  # of a workbook, JSON or an archive in an archive, which are held whole
MAX_LINE_BYTES = 2**20
MAX_ROWS = 500_000_000
MAX_SPAN_DAYS = 400
MAX_NESTING = 3
MIN_RATE_HZ = 8.0
# A window with fewer samples a second than this is mostly interpolation. It still counts if it has
# `LEAST_STILL_HZ`, and no axis has a standard deviation over `PLAINLY_STILL_G`.
LEAST_FILLED_HZ, LEAST_STILL_HZ, PLAINLY_STILL_G = 0.75 * MIN_RATE_HZ, 2, 0.03
# Above any wearable's rate, and below what `MIN_RATE_HZ` becomes if ms are misread as µs.
MAX_RATE_HZ = 7000.0
# A longer gap is a pause in the logging, not jitter. A model splits a recording into segments
# at its own `max_gap_seconds`.
PAUSE_SECONDS = 8 / MIN_RATE_HZ
# If a device's timestamps go back by less than this, the packets are duplicates, not a clock reset.
SET_BACK_SECONDS = 60


def check_size(size: int, limit: int | None = None) -> None:
    limit = limit or MAX_BYTES
    if size > limit:
        raise HarlabError(f"its content is larger than the limit of {limit / 2**30:g} GiB")


def check_rows(count: float) -> None:
    if count > MAX_ROWS:
        raise HarlabError(f"it has more than the limit of {MAX_ROWS:,} samples")


def check_span(seconds: float) -> None:
    if (days := seconds / 86400) > MAX_SPAN_DAYS:
        raise HarlabError(f"its timestamps span {days:.4g} days, over the limit of {MAX_SPAN_DAYS}")


def check_rate(rate: float) -> None:
    if rate < MIN_RATE_HZ * 0.99:
        hint = "; if these are counts for each epoch, export the raw samples" if rate < 1.01 else ""
        raise HarlabError(
            f"the rate is {rate:.2g} Hz, under the {MIN_RATE_HZ:g} Hz that it takes{hint}"
        )
    if rate > MAX_RATE_HZ * 1.01:
        raise HarlabError(
            f"the rate comes to {rate:,.0f} Hz, more than a wearable's; "
            "if time is in another unit, give --time-unit"
        )
