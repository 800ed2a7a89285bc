"""Transcode text to whole lines of UTF-8, and refuse binary files."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from harlab.errors import HarlabError
from harlab.recordings import limits
from harlab.recordings.faults import BinaryFileError

_BLOCK_BYTES, _SAMPLE_BYTES = 2**22, 2**14
_WESTERN = "cp1252"
# A few names are too little text to choose among all encodings, so only those of Windows compete.
_CODE_PAGES = [_WESTERN, "cp1251", "cp932", "cp949", "cp950", "gb18030"]
_WIDE = ["utf_16", "utf_16_le", "utf_16_be", "utf_32"]
_WIDE_BOMS = codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE


class TextStream:
    """A binary stream's text. `note` names its code page, if that was guessed."""

    def __init__(self, stream: Any, encoding: str | None) -> None:
        self._stream = stream
        self._read = stream.read if stream.seekable() else stream.read1
        self._head = stream.read(16) + self._read(_BLOCK_BYTES)
        self._encoding = encoding or _detect(self._head)
        self._errors = "replace" if encoding else "strict"
        self.note = ""
        if not (encoding or self._encoding.startswith("utf")):
            self.note = f"it was read as {self._encoding}: if that garbles it, give --encoding"
        _check_is_text(self._head[:_SAMPLE_BYTES].decode(self._encoding, "replace"))

    def blocks(self) -> Iterator[bytes]:
        """Blocks of whole lines in UTF-8, as they arrive."""
        rest = b""
        for block in self._transcoded():
            block = rest + (block if b"\n" in block else block.replace(b"\r", b"\n"))
            end = 0
            while step := block.rfind(b"\n", end, end + limits.MAX_LINE_BYTES + 1) + 1:
                end = step
            rest = block[end:]
            if len(rest) > limits.MAX_LINE_BYTES:
                raise HarlabError("not a table: a line is longer than 1 MiB")
            if end:
                yield block[:end]
        if rest:
            yield rest

    def _transcoded(self) -> Iterator[bytes]:
        decoder = codecs.getincrementaldecoder(self._encoding)(self._errors)
        block, size = self._head, 0
        while block:
            size += len(block)
            if self._stream.seekable():
                limits.check_size(size)
            try:
                text = decoder.decode(block)
            except UnicodeError:
                raise HarlabError(f"not all of it is {self._encoding}; give --encoding") from None
            # Physics Toolbox writes a typographic minus, which no CSV reader takes for one.
            yield text.replace("\ufeff", "").replace("−", "-").encode()
            block = self._read(_BLOCK_BYTES)


def _detect(head: bytes) -> str:
    # ASCII in UTF-16 has every other byte zero, and would pass for UTF-8.
    is_wide = head.startswith(_WIDE_BOMS) or re.search(rb"(?:[ -~]\0){8}", head[:256])
    if not is_wide:
        with suppress(UnicodeDecodeError):
            codecs.getincrementaldecoder("utf-8")().decode(head)
            return "utf-8"

    from charset_normalizer import from_bytes

    if is_wide:
        sample = head[: min(_SAMPLE_BYTES, len(head) // 4 * 4)]
        matches = from_bytes(sample, cp_isolation=_WIDE, threshold=1)
    else:  # Rows of numbers would drown the few names.
        names = [line for line in head.splitlines() if not line.isascii()][:100]
        matches = from_bytes(b"\n".join(names), cp_isolation=_CODE_PAGES)
    fitting = [name for match in matches for name in match.could_be_from_charset]
    if not fitting:
        _check_is_text(head[:_SAMPLE_BYTES].decode("latin-1"))
        raise HarlabError("its text is not UTF-8; give --encoding, such as cp1252")
    return _WESTERN if _WESTERN in fitting else fitting[0]


def _check_is_text(text: str) -> None:
    controls = len(re.findall(r"[\x01-\x08\x0e-\x19\x1c-\x1f]", text))
    # Some exports pad their fields with zero bytes.
    if controls > 2 + len(text) / 50 or text.count("\0") > len(text) * 0.7:
        raise BinaryFileError(
            "it is a binary file, and neither a table "
            "nor an Axivity, GENEActiv, ActiGraph or Empatica recording"
        )
