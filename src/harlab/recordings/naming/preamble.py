"""What the lines above a header state about time."""

import re
from dataclasses import dataclass
from datetime import tzinfo

from harlab.recordings.dates import order_stated
from harlab.recordings.faults import EPOCH_COUNTS, EpochCountsError
from harlab.recordings.zones import zone_written

_NUMBER = r"(\d+(?:[.,]\d+)?(?:e\+?0?\d)?)"
_LABEL = r"(?:sampl\w*|output|update|measurement|data|accel\w*)[ _]?"
_RATES = (
    rf"\bat {_NUMBER} Hz",
    rf"(?:^\W*|{_LABEL})(?:rate|freq\w*|fs)\W*(?:hz\W*)?{_NUMBER}(?![\d.,]* ?(?:[mu]?s|khz)\b)",
)
_STEP = rf"{_LABEL}(?:time|period|interval|rate)\W*{_NUMBER} ?ms\b"
_STARTS = (
    r"^\W*(?:\w+ )?start(?:ed)?[ _]?(?:date|time\w*|at)*\W+(\w.*)",
    r"^\W*(?:date(?: ?time)?|recorded(?: at| on)?)\W+(\w.*)",
)


@dataclass(frozen=True)
class Preamble:
    rate: float | None
    start: str | None
    zone: tzinfo | None
    zone_text: str
    date_order: str | None


def read_preamble(text: str) -> Preamble:
    def stated(*patterns: str) -> str:
        matches = (re.search(pattern, text, re.I | re.M) for pattern in patterns)
        return next((match[1] for match in matches if match), "")

    text = re.sub(r'(?m)["\0]|[,;\t| ]+$', "", text)
    if stated(r"epoch period.*(\d\d:\d\d:\d\d)").strip("0:"):
        raise EpochCountsError(EPOCH_COUNTS)
    rate = float(stated(*_RATES).replace(",", ".") or 0)
    if step := float(stated(_STEP).replace(",", ".") or 0):
        rate = rate or 1000 / step
    date, time = stated(r"start ?date\W*(\w.*)"), stated(r"start ?time\W*(\d\d?[:.]\d\d[:.].*)")
    start = f"{date} {time}" if date and time else stated(*_STARTS)
    zone = stated(r"^\W*(?:\w+ )?time ?zone[\s:,;=|]*(.*)", r"time ?zone ?[:=] *(.*)")
    return Preamble(
        rate=rate or None,
        start=re.sub(r"[,;\t]\s*[^\W\d][\w ]*:.*", "", start) or None,  # without a next field
        zone=zone_written(zone),
        zone_text=zone,
        date_order=order_stated(text),
    )
