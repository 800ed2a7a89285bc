"""Decode a device's own file, by its maker's format."""

from collections.abc import Iterator

from harlab.recordings.finding.exports import Member
from harlab.recordings.formats.device import Logbook, Maker, Packets


def read_packets(member: Member, maker: Maker, log: Logbook) -> Iterator[Packets]:
    with member.open() as stream:
        samples = 0
        for packets in maker.read(stream, log):
            samples += packets.values.shape[1]
            log.expected_samples = samples * member.size // max(stream.tell(), 1)
            yield packets
