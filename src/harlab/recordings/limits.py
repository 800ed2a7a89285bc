"""What the reader refuses. A week at 100 Hz is 60 million rows and about 4 GB of text."""

MAX_BYTES = 32 * 2**30  # of a file, and of an archive once unpacked
MAX_HELD_BYTES = 2 * 2**30  # of a workbook or an archive in an archive, which are held whole
MAX_LINE_BYTES = 2**20
MAX_ROWS = 500_000_000
MAX_SPAN_DAYS = 400
MAX_NESTING = 3
MIN_RATE_HZ = 8.0
# A longer step between two samples is a gap, as it is in training.
MAX_GAP_SECONDS = 1.0
