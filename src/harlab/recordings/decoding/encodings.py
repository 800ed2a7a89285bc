"""Transcode text in any encoding to whole lines of UTF-8, and refuse binary files."""

import codecs
import io
import re
from collections.abc import Iterator

from harlab.errors import HarlabError
from harlab.recordings import limits
from harlab.recordings.faults import BinaryFileError
from harlab.recordings.formats.headings import foreign_words_in

_BLOCK_BYTES = 2**22
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "gb18030", "cp932", "cp950", "cp949", "cp1251")
_BINARY_KINDS = {
    rb"%PDF": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8": "an image",
    rb"\x89HDF": "HDF5",
    rb"MATLAB \d": "MATLAB data",
    rb"Obj\x01": "Avro",
    rb"0 {7}.{160}\d\d\.\d\d\.": "EDF",
    rb".{257}ustar": "a tar archive",
    rb"SQLite format": "an SQLite database",
    rb"\x93NUMPY": "a NumPy array",
    rb".{8}\.FIT": "a FIT activity",
    rb"7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ|\(\xb5/\xfd": "an archive that is not zip or gzip",
}


def lines_as_utf8(stream: io.BufferedIOBase) -> Iterator[bytes]:
    """Blocks of whole lines, as they arrive."""
    code_page = None
    for block in _whole_lines(_blocks(stream)):
        if not (block.isascii() or _is_utf8(block)):
            head = block[: 2**14]
            code_page = code_page or max(
                _CODE_PAGES, key=lambda page: foreign_words_in(head.decode(page, "replace"))
            )
            block = b"\n".join(_recoded(line, code_page) for line in block.split(b"\n"))
        yield block


def _blocks(stream: io.BufferedIOBase) -> Iterator[bytes]:
    """Read blocks, with UTF-16 and UTF-32 as UTF-8. Code pages pass: their line ends are ASCII."""
    read = stream.read if stream.seekable() else stream.read1
    block = stream.read(16) + read(_BLOCK_BYTES)
    encoding = _wide_encoding(block)
    check_is_text(block[:4096], encoding)
    decoder = codecs.getincrementaldecoder(encoding)("replace") if encoding else None
    block, size = block.removeprefix(codecs.BOM_UTF8), 0
    while block:
        size += len(block)
        if stream.seekable():
            limits.check_size(size)
        yield decoder.decode(block).encode() if decoder else block
        block = read(_BLOCK_BYTES)


def _wide_encoding(head: bytes) -> str | None:
    if marked := next((name for mark, name in _MARKS if head.startswith(mark)), None):
        return marked
    even, odd = head[:256:2], head[1:256:2]
    for zeros, letters, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 > letters.count(0):
            return name
    return None


def check_is_text(head: bytes, encoding: str | None = None) -> None:
    kind = next((kind for mark, kind in _BINARY_KINDS.items() if re.match(mark, head, re.S)), None)
    text = head.decode(encoding or "latin-1", "replace")
    controls = len(re.findall(r"[\x01-\x08\x0e-\x19\x1c-\x1f]", text))
    # Some exports pad their fields with zero bytes.
    if kind or controls > 2 + len(text) / 50 or text.count("\0") > len(text) * 0.7:
        raise BinaryFileError(
            f"it is a binary file{f' ({kind})' if kind else ''}, and neither a table "
            "nor an Axivity, GENEActiv, ActiGraph or Empatica recording"
        )


def _whole_lines(blocks: Iterator[bytes]) -> Iterator[bytes]:
    rest = b""
    for block in blocks:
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


def _is_utf8(text: bytes) -> bool:
    try:
        text.decode()
    except UnicodeDecodeError:
        return False
    return True


def _recoded(line: bytes, code_page: str) -> bytes:
    """Transcode a line unless it is UTF-8, so that a damaged byte cannot garble other lines."""
    return line if line.isascii() or _is_utf8(line) else line.decode(code_page, "replace").encode()
