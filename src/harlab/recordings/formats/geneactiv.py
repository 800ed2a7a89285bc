"""GENEActiv's .bin: a header of text, then pages of samples in hexadecimal."""

import binascii
import re
from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from functools import lru_cache
from typing import BinaryIO

import numpy as np

from harlab.errors import HarlabError
from harlab.recordings.formats.device import BLOCK_BYTES, DeviceInfo, Maker, Packets
from harlab.recordings.zones import wall_seconds, zone_written

_PAGE_MARK = b"Recorded Data"
_PAGE_SAMPLES, _SAMPLE_DIGITS = 300, 12
_PAGE_HEAD = re.compile(
    rb"Page Time: ?(\d{4}-\d\d?-\d\d? \d\d?):([0-5]\d):([0-5]\d)[:.](\d{3})\s(?:.*\n){0,8}?"
    rb".*Frequency: ?(\d{1,4}(?:[.,]\d+)?).*\n"
)


def read(stream: BinaryIO, info: DeviceInfo) -> Iterator[Packets]:
    header, _, rest = stream.read(2**16).partition(_PAGE_MARK)
    lines = (line.partition(":") for line in header.decode("latin-1").splitlines())
    fields = {name.strip().lower(): value.strip(" \0") for name, _, value in lines}
    gain, offset = (_calibration(fields, kind)[:, None] for kind in ("gain", "offset"))
    info.zone = zone_written(fields.get("time zone", ""))
    rates: Counter[float] = Counter()
    is_last = False
    while not is_last:
        block = stream.read(BLOCK_BYTES)
        texts, is_last = (rest + block).split(_PAGE_MARK), not block
        rest = b"" if is_last else texts.pop()[-(2**16) :]
        pages = [page for text in texts if (page := _page(text, is_last and text is texts[-1]))]
        info.damaged += sum(map(bool, texts)) - len(pages)
        if pages:
            starts, stated, samples = zip(*pages, strict=True)
            rates.update(stated)
            info.rate = max(rates, key=rates.__getitem__)
            counts = np.array([len(each) // 6 for each in samples])
            if counts[-1] < _PAGE_SAMPLES:
                info.notes.append("the file is cut short")
            values = (_counts(b"".join(samples)) * 100 - offset) / gain
            yield Packets(np.array(starts), counts, values)
    promised = fields.get("number of pages", "")
    if promised.isdecimal() and (lost := int(promised) - rates.total() - info.damaged) > 0:
        info.notes.append(f"{lost:,} of its {int(promised):,} pages are missing")


def _matches(head: bytes, _: object) -> bool:
    return head.startswith(b"Device Identity") or b"Device Type:GENEActiv" in head


MAKER = Maker("GENEActiv", _matches, read, shared_suffixes=(".bin",))


def _calibration(fields: dict[str, str], kind: str) -> np.ndarray:
    texts = [fields.get(f"{axis} {kind}", "") for axis in "xyz"]
    if all(re.fullmatch(r"-?\d{1,6}", text) for text in texts):
        values = np.array(texts, np.float32)
        # Gains lie near 25,600 and offsets near 0, in hundredths of a count.
        if (abs(values - (25600 if kind == "gain" else 0)) < 8000).all():
            return values
    raise HarlabError("the GENEActiv file is damaged: its header lacks a sound calibration")


def _page(text: bytes, may_be_cut: bool) -> tuple[float, float, bytes] | None:
    """A page's time, rate and samples, or None if it is damaged."""
    if not (head := _PAGE_HEAD.search(text, 0, 1000)):
        return None
    hour, minute, second, milli, rate = head.groups()
    end = head.end() + _PAGE_SAMPLES * _SAMPLE_DIGITS
    digits = text[head.end() : end]
    if may_be_cut and head.end() + _SAMPLE_DIGITS <= len(text) <= end and text[-1:].isalnum():
        digits = digits[: len(digits) // _SAMPLE_DIGITS * _SAMPLE_DIGITS]
    elif not text[end : end + 1].isspace():
        return None
    try:
        start = _seconds_at(hour) + int(minute) * 60 + int(second) + int(milli) / 1000
        page = start, float(rate.replace(b",", b".")), binascii.unhexlify(digits)
    except ValueError:
        return None
    return page if page[1] else None


@lru_cache(1)
def _seconds_at(hour: bytes) -> float:
    return wall_seconds(datetime.strptime(hour.decode(), "%Y-%m-%d %H"))


def _counts(samples: bytes) -> np.ndarray:
    """Unpack samples to counts: twelve bits for each axis, then twelve for light and button."""
    words = np.frombuffer(samples, ">u2").reshape(-1, 3).T.astype(np.uint16, order="C")
    aligned = [words[0], words[0] << 12 | words[1] >> 4, words[1] << 8 | words[2] >> 8]
    return (np.stack(aligned).view(np.int16) >> 4).astype(np.float32)
