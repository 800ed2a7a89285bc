import numpy as np
import pytest

from harlab.datasets.resampled import write_resampled
from harlab.datasets.trial import Trial
from harlab.errors import HarlabError
from harlab.windows.account import read_account
from harlab.windows.cutting import write_windows
from harlab.windows.protocols import SortedFolds
from harlab.windows.splits import Splits, write_splits
from harlab.windows.task import Task
from harlab.windows.window_set import WindowSet

SIGNALS = np.random.default_rng(0).normal(size=(60, 100, 3))
CLEAN = [("a", "walk", 0), ("b", "walk", 1), ("b", "sit", 2), ("c", "sit", 3)]


def prepared(folder, owned, duplicates):
    """The people and labels that are left, and whether the split is leaky."""

    def read(source, tally):
        for number, (who, label, signal) in enumerate(owned):
            yield Trial(who, label, np.arange(100) / 50, SIGNALS[signal], recording=f"{number}.csv")

    write_resampled(read, folder, "", 50, 1, folder, duplicates=duplicates)
    write_windows({"lab": folder}, {"lab": "lab"}, Task("labels"), 50, 100, 50, False, folder)
    index = WindowSet.load(folder).index
    write_splits(index, SortedFolds(folds=3, validation_share=0.2, shuffle_seed=0), None, folder)
    return list(index["subject"] + " " + index["label"]), Splits.load(folder).leaky


@pytest.mark.parametrize(
    ("copy", "duplicates", "left", "leaky"),
    [
        (("c", "walk", 0), "keep", ["a walk", "b walk", "b sit", "c sit", "c walk"], True),
        (("c", "walk", 0), "drop", ["a walk", "b walk", "b sit", "c sit"], False),
        (("b", "sit", 1), "keep", ["a walk", "b walk", "b sit", "c sit", "b sit"], False),
        (("b", "sit", 1), "drop", ["a walk", "b sit", "c sit"], False),
        (("a", "walk", 0), "keep", ["a walk", "b walk", "b sit", "c sit"], False),
    ],
)
def test_shared_samples_are_dropped_or_kept_as_leaky(tmp_path, copy, duplicates, left, leaky):
    assert prepared(tmp_path, [*CLEAN, copy], duplicates) == (left, leaky)
    assert ("leaky" in read_account(tmp_path).replace(tmp_path.name, "")) == leaky


def test_many_shared_samples_are_refused_in_one_short_line(tmp_path):
    owned = [(who, "walk", signal) for who in "ab" for signal in range(60)]
    with pytest.raises(HarlabError, match=r"58 more.*duplicates=drop.*duplicates=keep") as raised:
        prepared(tmp_path, owned, "refuse")
    assert len(str(raised.value)) - len(str(tmp_path)) < 250
