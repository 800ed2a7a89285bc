"""Write the files of research accelerometers, from their makers' descriptions."""

import io
import json
import struct
import zipfile
from datetime import datetime, timedelta

import fastavro
import numpy as np

CWA_HEADER = b"MD\xfc\x03".ljust(1024)
GENEACTIV_GAIN, GENEACTIV_OFFSET = np.array([25500, 25400, 24800]), np.array([270, -1100, 100])


def wall_seconds(moment):
    return (moment - datetime(1970, 1, 1)).total_seconds()


def cwa_sectors(
    acceleration, start, rate=100, true_rate=None, rotation=None, is_packed=False, first_number=0
):
    """Rotation is in rad/s. The last sector may be partly filled."""
    if is_packed:
        counts = np.round(acceleration * 256)
        exponent = np.ceil(np.log2(np.maximum(abs(counts).max(axis=1), 511) / 511)).astype(int)
        x, y, z = np.round(counts.T / 2**exponent).astype(int) & 0x3FF
        rows, layout, scales = (exponent << 30 | z << 20 | y << 10 | x).astype("<u4"), 0x30, 0
    elif rotation is None:
        rows, layout, scales = np.round(acceleration * 256).astype("<i2"), 0x32, 0
    else:
        both = np.hstack([np.degrees(rotation) * 32768 / 1000, acceleration * 4096])
        rows, layout, scales = np.round(both).astype("<i2"), 0x62, 4 << 13 | 3 << 10
    capacity = 480 // rows[:1].nbytes
    code = 15 - round(np.log2(3200 / rate))
    sectors = []
    for number, first in enumerate(range(0, len(rows), capacity), first_number):
        own, stamped = rows[first : first + capacity], 25
        at = start + timedelta(seconds=(first + stamped) / (true_rate or rate))
        fraction = at.microsecond * 2**15 // 10**6
        stamp = (at.year - 2000) << 26 | at.month << 22 | at.day << 17
        stamp |= at.hour << 12 | at.minute << 6 | at.second
        offset = stamped - fraction * int(rate) // 2**15
        fields = 0x8000 | fraction, 1, number, stamp, scales, 0, 0, 0, code, layout, offset
        sector = b"AX\xfc\x01" + struct.pack("<HIIIHHBBBBhH", *fields, len(own))
        sector += own.tobytes().ljust(480, b"\0")
        sectors.append(
            sector + struct.pack("<H", -int(np.frombuffer(sector, "<u2").sum()) & 0xFFFF)
        )
    return b"".join(sectors)


def geneactiv_header(pages, zone="GMT -04:00"):
    lines = ["Device Identity", "Device Type:GENEActiv", f"Time Zone:{zone}", "Notes:" + "\0" * 99]
    for axis, gain, offset in zip("xyz", GENEACTIV_GAIN, GENEACTIV_OFFSET, strict=True):
        lines += [f"{axis} gain:{gain}", f"{axis} offset:{offset}"]
    return "\r\n".join([*lines, f"Number of Pages:{pages}", "", ""]).encode()


def geneactiv_pages(acceleration, start, rate=100, first_number=0):
    x, y, z = (
        np.round((acceleration * GENEACTIV_GAIN + GENEACTIV_OFFSET) / 100).astype(int).T & 0xFFF
    )
    samples = (x << 36 | y << 24 | z << 12 | 0x554).astype(">u8")[:, None].view(np.uint8)[:, 2:]
    pages = []
    for number, first in enumerate(range(0, len(samples), 300), first_number):
        at = start + timedelta(seconds=first / rate)
        pages += [
            f"Recorded Data\r\nDevice Unique Serial Code:000001\r\nSequence Number:{number}",
            f"Page Time:{at:%Y-%m-%d %H:%M:%S}:{at.microsecond // 1000:03}",
            "Unassigned:\r\nTemperature:28.2\r\nBattery voltage:4.1\r\nDevice Status:Recording",
            f"Measurement Frequency:{rate:.1f}",
            samples[first : first + 300].tobytes().hex().upper(),
        ]
    return "\r\n".join([*pages, ""]).encode()


def twelve_bits(acceleration, per_g):
    """In the order y, x, z."""
    counts = np.round(acceleration[:, [1, 0, 2]] * per_g).astype(">i2")
    return np.packbits(np.unpackbits(counts.reshape(-1, 1).view(np.uint8), axis=1)[:, 4:]).tobytes()


def gt3x_record(kind, moment, payload):
    record = struct.pack("<BBIH", 0x1E, kind, int(wall_seconds(moment)), len(payload)) + payload
    return record + bytes([np.bitwise_xor.reduce(np.frombuffer(record, np.uint8)) ^ 0xFF])


def gt3x_records(acceleration, start, rate=100, is_packed=False):
    return b"".join(
        gt3x_record(
            0 if is_packed else 26,
            start + timedelta(seconds=second),
            twelve_bits(own, 256) if is_packed else np.round(own * 256).astype("<i2").tobytes(),
        )
        for second, own in enumerate(acceleration.reshape(-1, rate, 3))
    )


def gt3x_info(start, seconds, rate=100, serial="TAS1"):
    first = int(wall_seconds(start) + 62135596800) * 10**7
    return (
        f"Serial Number: {serial}\r\nSample Rate: {rate}\r\nStart Date: {first}\r\n"
        f"Last Sample Time: {first + seconds * 10**7}\r\nTimeZone: 05:30:00\r\n"
    )


def zipped(members, compression=zipfile.ZIP_STORED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, compression)
    return buffer.getvalue()


def agdc(acceleration, start, rate=32):
    """Counts of a sensor whose axes differ in offset and sensitivity, and lean on each other."""
    offsets, own, across = (37, -13, 46), (24804, 26621, 24304), {"XY": -615, "XZ": 222, "YZ": -28}
    stated = {f"offset{axis}_{rate}": each for axis, each in zip("XYZ", offsets, strict=True)}
    stated |= {f"sensitivity{a}{a}_{rate}": each for a, each in zip("XYZ", own, strict=True)}
    stated |= {f"sensitivity{axes}_{rate}": each for axes, each in across.items()}
    to_g = np.diag(100 / np.array(own))
    for axes, each in across.items():
        a, b = map("XYZ".index, axes)
        to_g[a, b] = to_g[b, a] = 1 / (each / 100 + 250) - 0.004
    counts = np.linalg.solve(to_g, acceleration.T).T + offsets
    calibration = json.dumps(stated | {"isCalibrated": False, "calibrationMethod": 2})
    info = gt3x_info(start, len(counts) // rate, rate, "CPW1") + "Acceleration Scale: 1\r\n"
    return {
        "log.bin": gt3x_records(counts / 256, start, rate),
        "info.txt": "\ufeff" + info,
        "calibration.json": "\ufeff" + calibration,
    }


def empatica_avro(acceleration, start, rate=64, rotation=None, has_factor=True, celsius=()):
    """`start` is local time, an hour ahead of UTC. Rotation is in rad/s."""

    def sensor(values, most):
        ranges = {"physicalMin": -most, "physicalMax": most}
        ranges |= {"digitalMin": -(2**15), "digitalMax": 2**15}
        factor = most / 2**15 * (0.99 if has_factor else 1)
        axes = dict(zip("xyz", np.round(values / factor).astype(int).T.tolist(), strict=True))
        return axes | {
            "timestampStart": int(wall_seconds(start) - 3600) * 10**6,
            "samplingFrequency": float(rate),
            "imuParams": ranges | ({"conversionFactor": factor} if has_factor else {}),
        }

    def schema_of(value, name):
        if isinstance(value, dict):
            fields = [{"name": k, "type": schema_of(v, f"{name}_{k}")} for k, v in value.items()]
            return {"type": "record", "name": name, "fields": fields}
        items = "float" if name.endswith("values") else "int"
        return {int: "long", float: "float"}.get(type(value), {"type": "array", "items": items})

    turns = np.empty((0, 3)) if rotation is None else np.degrees(rotation)
    sensors = {"accelerometer": sensor(acceleration, 16), "gyroscope": sensor(turns, 500)}
    later = sensors["accelerometer"]["timestampStart"] + 10**6
    sensors["temperature"] = {"timestampStart": later, "samplingFrequency": 1.0, "values": celsius}
    session, buffer = {"timezone": 3600, "rawData": sensors}, io.BytesIO()
    schema = schema_of(session, "empatica.format.avro.Session")
    fastavro.writer(buffer, schema, [session], "deflate", sync_marker=bytes(range(16)))
    return buffer.getvalue()
