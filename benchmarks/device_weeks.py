"""Simulated files of research accelerometers at 100 Hz, with all that other readers look for."""

import zipfile
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

import numpy as np

from tests.recordings import device_files as files

START = datetime(2024, 3, 4)
RATE = 100
# Other readers find a GENEActiv's fields by their line, so each block has its full length.
_GENEACTIV_BLOCKS = {
    "Device Identity": (5, "Device Unique Serial Code:000001", "Device Type:GENEActiv"),
    "Device Capabilities": (9, "Accelerometer Range:-8 to 8"),
    "Configuration Info": (4, f"Measurement Frequency:{RATE} Hz"),
    "Trial Info": (10,),
    "Subject Info": (8,),
}


def hours_of(write: Callable[[np.ndarray, datetime], bytes], hours: int) -> Iterator[bytes]:
    """A noisy bounce, so that none of it is skipped as not worn."""
    values = np.random.default_rng(0).normal(0, 0.05, (3600 * RATE, 3))
    values[:, 2] += 1 + 0.3 * np.sin(2 * np.pi * 1.8 * np.arange(len(values)) / RATE)
    return (write(values, START + timedelta(hours=hour)) for hour in range(hours))


def write_cwa(path: Path, hours: int, has_gyroscope: bool) -> None:
    def sectors(values: np.ndarray, start: datetime) -> bytes:
        first = (start - START) // timedelta(hours=1) * (9000 if has_gyroscope else 3000)
        rotation = values if has_gyroscope else None
        return files.cwa_sectors(values, start, RATE, None, rotation, not has_gyroscope, first)

    header = bytearray(files.CWA_HEADER)
    header[4:64] = bytes(60)
    header[4], header[35:37] = (0x64, b"\x03\x4a") if has_gyroscope else (0, b"\xff\x4a")
    with path.open("wb") as file:
        file.write(header)
        file.writelines(hours_of(sectors, hours))


def write_bin(path: Path, hours: int) -> None:
    def pages(values: np.ndarray, start: datetime) -> bytes:
        return files.geneactiv_pages(values, start, RATE, (start - START) // timedelta(seconds=3))

    lines = []
    for title, (length, *fields) in _GENEACTIV_BLOCKS.items():
        lines += [title, *fields, *["Unassigned:"] * (length - len(fields)), ""]
    lines.append("Calibration Data")
    for axis, gain, offset in zip("xyz", files.GENEACTIV_GAIN, files.GENEACTIV_OFFSET, strict=True):
        lines += [f"{axis} gain:{gain}", f"{axis} offset:{offset}"]
    lines += ["Volts:42", "Lux:886", "", "Memory Status", f"Number of Pages:{hours * 1200}", "", ""]
    with path.open("wb") as file:
        file.write("\r\n".join(lines).encode())
        file.writelines(hours_of(pages, hours))


def write_gt3x(path: Path, hours: int) -> None:
    scale = "Acceleration Scale: 256.0\r\nAcceleration Min: -8.0\r\nAcceleration Max: 8.0\r\n"
    with zipfile.ZipFile(path, "w") as archive:
        with archive.open("log.bin", "w") as log:
            log.writelines(hours_of(partial(files.gt3x_records, is_packed=True), hours))
        archive.writestr("info.txt", files.gt3x_info(START, hours * 3600, serial="MOS2") + scale)


WRITERS: dict[str, Callable[[Path, int], None]] = {
    "ax3.cwa": partial(write_cwa, has_gyroscope=False),
    "ax6.cwa": partial(write_cwa, has_gyroscope=True),
    "geneactiv.bin": write_bin,
    "actigraph.gt3x": write_gt3x,
}
