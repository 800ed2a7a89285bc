"""One spelling for each label and each person, however they were typed."""

import re
import unicodedata
from functools import lru_cache

# How tables and their writers say that a cell has no value.
MISSING = {"NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "None", "-", "?"}
# A hyphen or a comma parts words, but not where it is a sign or a decimal mark.
_SEPARATOR = r"""(?:[\s_():;'"\[\]]|(?<=[^\s(_])-(?=\S)|(?<=\s)-(?!\d)|,(?!\d)|\.(?!\d))+"""


@lru_cache(maxsize=4096)
def tidy_label(text: object) -> str:
    """`Lying Back`, `lying-back` and `lyingBack` are all `lying_back`, and `1.0` is `1`.

    A label with a sign or a symbol, such as `ramp -10`, is only put in lower case. A lone letter
    keeps its case too, as in handwriting.
    """
    label = _plain(str(text))
    if len(label) == 1:
        return label
    words = re.split(_SEPARATOR, re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label))
    is_plain = any(words) and all(unicodedata.category(c)[0] in "LMN" for c in "".join(words))
    return ("_".join(filter(None, words)) if is_plain else label).lower()


@lru_cache(maxsize=4096)
def tidy_person(text: str) -> str:
    """`P01` and `p1` are one person. Taken for two, they could land on both sides of a split."""
    return re.sub(r"(?<![\d.])0+(?=\d)", "", _plain(text).casefold())


def _plain(text: str) -> str:
    spaced = " ".join(unicodedata.normalize("NFKC", text).replace("\0", "").split())
    return re.sub(r"^(-?\d+)[.,]0+$", r"\1", spaced)
