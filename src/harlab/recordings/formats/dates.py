"""Written dates, whose day, month and year may stand in any order."""

import re
from datetime import date

# A date and a time with nothing between their digits.
RUN_TOGETHER = r"20\d\d(0[1-9]|1[012])[0-3]\d[0-2]\d[0-5]\d[0-5]\d(\.?\d+)?"
# How the months begin in the languages of western Europe.
_MONTHS = (
    "jan|ene|gen", "f[eé][bv]", "m[aä]r|mr[tz]|maa", "a[pbv]r", "m[ae][yigj]", "jun|juin|giu",
    "jul|juil|lug", "aug|ao[uû]|ago", "se[pt]", "o[cktu]t", "nov", "d[eéi][czs]",
)  # fmt: skip


def order_stated(text: str) -> str | None:
    """The date order of a format such as `M/d/yyyy`, `ddd dd.MM.yy` or `%y%m%d` in the text."""
    text = re.sub(r"\bd{3,4}\b|'[^'\n]{1,4}'", " ", text.lower())
    text = re.sub(r"%-?([dmyb])", lambda field: field[1].replace("b", "m") * 2, text)
    for stated in re.findall(r"(?<![a-z])(?:[dmy]{1,8}[-/., 年月]{0,2}){1,3}", text):
        order = "".join(dict.fromkeys(re.findall("[dmy]", stated)))
        if len(order) == 3 and "yy" in stated:
            return order
    return None


def parse_date(text: str, order: str) -> date | None:
    """Parse a date in `order`. A four-digit year and a month's name are recognised anywhere."""
    numbers = re.findall(r"\d+", text)
    if len(numbers) == 1 and len(digits := numbers[0]) in (6, 8):
        year = f"(.{{{len(digits) - 4}}})"
        order = "ymd" if re.fullmatch(r"20\d\d(0\d|1[012])\d\d", digits) else order
        numbers = [*re.findall("".join(year if c == "y" else "(..)" for c in order), digits)[0]]
    parts = {}
    if len(numbers) == 2 and (month := _month_named(text)):
        parts["m"] = month
    if years := [each for each in numbers if len(each) == 4]:
        if (is_first := numbers[0] == years[0]) != order.startswith("y"):
            order = "ymd" if is_first else "dmy"
        numbers.remove(years[0])
        parts["y"] = int(years[0])
    try:
        parts |= zip([c for c in order if c not in parts], map(int, numbers), strict=True)
        return date(parts["y"] + 2000 * (parts["y"] < 100), parts["m"], parts["d"])
    except (ValueError, OverflowError):
        return None


def _month_named(text: str) -> int | None:
    # From the end, because a weekday may begin like a month, as mardi does.
    for word in reversed(re.findall(r"[^\W\d_]{3,}", text.lower())):
        for month, pattern in enumerate(_MONTHS, 1):
            if re.match(pattern, word):
                return month
    return None
