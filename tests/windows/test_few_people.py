import pandas as pd
import pytest

from harlab.errors import HarlabError
from harlab.windows.few_people import FewPeople
from harlab.windows.splits import Splits, write_splits


def index_of(people, *lengths):
    """Each person has a recording of each length, for each of two labels."""
    recordings = [(p, label, n) for p in range(people) for label in "ab" for n in lengths]
    rows = [
        {"person": f"p{person}", "label": label, "segment": segment}
        for segment, (person, label, length) in enumerate(recordings)
        for _ in range(length)
    ]
    return pd.DataFrame(rows).assign(dataset="d", cohort="d", placement="wrist")


def split(index, folder, seeds=(0,), **changes):
    settings = {"strangers_from": 3, "test_share": 0.3, "overlap": 0.5} | changes
    write_splits(index, FewPeople(validation_share=0.05, shuffle_seed=0, **settings), seeds, folder)
    return Splits.load(folder, index)


def letters(roles):
    return "".join({"train": "-", "validation": "v", "test": "T", "unused": " "}[r] for r in roles)


@pytest.mark.parametrize(
    ("lengths", "overlap", "expected"),
    [
        ([20], 0.5, "----------- v TTTTTT"),
        ([20], 0, "-------------vTTTTTT"),
        ([20], 0.75, "-------   v   TTTTTT"),
        ([10, 10], 0.5, "-------- vTTTTTTTTTT"),
        ([19, 1], 0.5, "----------- v TTTTTT"),
    ],
)
@pytest.mark.parametrize("people", [1, 2])
def test_one_or_two_are_tested_later_on_samples_not_trained_on(
    tmp_path, people, lengths, overlap, expected
):
    splits = split(index_of(people, *lengths), tmp_path, overlap=overlap)
    assert splits.leaky
    assert letters(splits.roles[0]) == expected * 2 * people


@pytest.mark.parametrize(("people", "folds"), [(3, 3), (10, 5)])
def test_more_are_tested_as_strangers_and_all_others_trained_on(tmp_path, people, folds):
    index = index_of(people, 20)
    splits, tested = split(index, tmp_path, None), []
    assert not splits.leaky and len(splits.seeds) == folds
    for seed in splits.seeds:
        train, validation, test = (set(index["person"][r]) for r in vars(splits.of(seed)).values())
        assert train == validation == set(index["person"]) - test
        tested += test
    assert sorted(tested) == sorted(set(index["person"]))
    assert split(index, tmp_path, strangers_from=None).leaky


def test_a_stranger_in_training_is_still_caught(tmp_path):
    splits = split(index := index_of(3, 20), tmp_path)
    roles = splits.roles.copy()
    roles.loc[splits.of(0).test[0], 0] = "train"
    with pytest.raises(HarlabError, match="on two sides"):
        Splits(roles, False, True).check(index)


def test_too_little_is_named(tmp_path):
    with pytest.raises(HarlabError, match="4 windows are too few"):
        split(index_of(1, 2), tmp_path)
