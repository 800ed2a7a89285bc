"""The flags that say how a recording is read, for every command that reads one."""

import argparse
from dataclasses import fields

from harlab.recordings import ReadOptions
from harlab.recordings.options import CHOICES


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("overrides of what is found in a file").add_argument
    add("--columns", metavar="X,Y,Z", help="acceleration, by name or number from 1")
    add("--gyro-columns", metavar="X,Y,Z")
    add("--time-column", metavar="COLUMN")
    add("--rate", type=float, metavar="HZ", help="evenly spaced rows, in place of a time column")
    for name, choices in CHOICES.items():
        add(f"--{name.replace('_', '-')}", choices=choices)
    add("--counts-per-g", type=float, metavar="N", help="for raw counts, in place of --units")
    add("--zero-count", type=float, metavar="N", help="for unsigned counts, the one that is 0 g")
    add("--device", metavar="NAME", help="the one to read, where a table or export holds several")
    add("--encoding", metavar="NAME", help="of text files, such as cp1252 or shift_jis")
    add("--timezone", metavar="ZONE", help="for hours and days, such as Europe/Paris")


def read_options(flags: argparse.Namespace) -> ReadOptions:
    return ReadOptions(**{each.name: getattr(flags, each.name) for each in fields(ReadOptions)})
