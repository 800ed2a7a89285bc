"""Find a figure in the manual, and hold it to a report."""

import re
from functools import cache
from pathlib import Path

import pandas as pd

CHECKOUT = Path(__file__).parents[1]
_NUMBER = re.compile(r"(?<![\w.])[−+]?\d[\d,]*(?:\.\d+)?(?<!,)")


@cache
def report(name, *keys):
    """A table of `reports/`, under these keys. One with a column `value` is that column alone."""
    table = pd.read_csv(CHECKOUT / f"reports/{name}.csv", dtype=dict.fromkeys(keys, str))
    table = table.set_index(list(keys)).sort_index()
    return table.get("value", table)


def per_cent(*shares):
    return [100 * each for each in shares]


def page(name, section=""):
    """A check that the next numbers after some words are these values, as rounded there."""
    text = " ".join((CHECKOUT / name).read_text("utf-8").split())
    text = text[text.index(section) :]

    def says(words, *values):
        assert words in text, f"{name} no longer says {words!r}"
        written = _NUMBER.findall(text.partition(words)[2])[: len(values)]
        for number, value in zip(written, values, strict=True):
            half_a_digit = 0.5001 * 10 ** -len(number.partition(".")[2])
            figure = float(number.replace(",", "").replace("−", "-"))
            assert abs(figure - value) < half_a_digit, f"{name}, after {words!r}: not {value:.4g}"

    return says
