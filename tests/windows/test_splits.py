from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from harlab.errors import HarlabError
from harlab.windows.named_people import NamedPeople
from harlab.windows.protocols import (
    DatasetFolds,
    PlacementFolds,
    RandomWindows,
    SortedFolds,
    SubjectFolds,
)
from harlab.windows.splits import Splits, write_splits

COMMON = {"validation_share": 0.125, "shuffle_seed": 0}


def index_of(**people):
    rows = [
        (name, name, str(subject), f"{name}/{subject}", window % 2)
        for name, count in people.items()
        for subject in range(count)
        for window in range(10)
    ]
    return pd.DataFrame(rows, columns=["dataset", "cohort", "subject", "person", "target"])


@given(st.lists(st.integers(2, 36), min_size=3, max_size=3), st.integers(0, 99))
def test_five_folds_test_everyone_once_in_proportion(sizes, shuffle_seed):
    people = dict(zip("abc", sizes, strict=True))
    index = index_of(**people)
    protocol = SubjectFolds(folds=5, validation_share=0.125, shuffle_seed=shuffle_seed)
    table = Splits(pd.DataFrame({s: protocol.roles(index, s) for s in range(5)}), False).people(
        index
    )
    assert not table.duplicated(["seed", "dataset", "subject"]).any()
    assert (table.groupby("seed")["role"].nunique() == 3).all()
    tested = table[table["role"] == "test"]
    assert len(tested) == len(tested.drop_duplicates(["dataset", "subject"])) == sum(sizes)
    for (_, dataset), count in tested.groupby(["seed", "dataset"]).size().items():
        assert abs(count - people[dataset] / 5) < 1


def test_a_seed_gets_the_same_split_alone_as_among_others(tmp_path):
    index, found = index_of(a=9, b=7), []
    for seeds in ([3], None):
        write_splits(index, SubjectFolds(folds=5, **COMMON), seeds, tmp_path)
        found.append(Splits.load(tmp_path, index).roles[3].tolist())
    assert found[0] == found[1]


def test_a_person_on_two_sides_is_refused(tmp_path):
    index = index_of(a=10)
    write_splits(index, SubjectFolds(folds=5, **COMMON), [0], tmp_path)
    roles = pd.read_parquet(tmp_path / "roles.parquet").copy()
    row = roles.index[roles["0"] == "test"][0]
    roles.loc[row, "0"] = "train"
    roles.to_parquet(tmp_path / "roles.parquet")
    with pytest.raises(HarlabError, match=f"{index['person'][row]} is on two sides"):
        Splits.load(tmp_path, index)


def test_data_sets_of_the_same_people_are_split_together(tmp_path):
    index = pd.concat([index_of(a=10), index_of(a=10).assign(dataset="b")], ignore_index=True)
    roles = SubjectFolds(folds=5, **COMMON).roles(index, 0)
    assert list(roles[:100]) == list(roles[100:])
    with pytest.raises(HarlabError, match="two sides"):
        write_splits(index, DatasetFolds(**COMMON), None, tmp_path)


def test_leaving_out_one_person_or_one_data_set(tmp_path):
    index = index_of(a=3, b=4)
    for protocol, column in [
        (SubjectFolds(folds=None, **COMMON), "person"),
        (DatasetFolds(**COMMON), "dataset"),
    ]:
        write_splits(index, protocol, None, tmp_path)
        splits = Splits.load(tmp_path, index)
        tested = [list(index[column][splits.of(seed).test].unique()) for seed in splits.seeds]
        assert sorted(tested) == [[each] for each in sorted(index[column].unique())]


@pytest.mark.parametrize("people", [{"all": 6}, {"all": 6, "wrist": 4, "bag": 3}])
def test_a_left_out_placement_and_its_test_people_are_never_trained_on(tmp_path, people):
    index = index_of(**people)
    everywhere = np.array(["wrist", "bag", "hand"])[index.index % 3]
    index["placement"] = np.where(index["dataset"] == "all", everywhere, index["dataset"])
    write_splits(index, PlacementFolds(tested_share=0.5, **COMMON), None, tmp_path)
    splits = Splits.load(tmp_path, index)
    for seed, placement in zip(splits.seeds, ["wrist", "bag", "hand"], strict=True):
        split = splits.of(seed)
        test, seen = index.iloc[split.test], index.iloc[[*split.train, *split.validation]]
        assert set(test["placement"]) == {placement}
        assert set(seen["placement"]) == {"wrist", "bag", "hand"} - {placement}
        assert not set(test["person"]) & set(seen["person"])
        assert test["person"].nunique() == 3 + people.get(placement, 0)
    assert len(splits.people(index)) == 3 * sum(people.values())


def test_random_windows_are_marked_leaky(tmp_path):
    index = index_of(a=10)
    write_splits(index, RandomWindows(folds=5, **COMMON), None, tmp_path)
    splits = Splits.load(tmp_path, index)
    assert splits.leaky
    assert sorted(np.concatenate([splits.of(seed).test for seed in range(5)])) == list(range(100))


@pytest.mark.parametrize(("people", "folds"), [(4, 5), (2, 2), (1, None)])
def test_too_few_people_are_named(people, folds):
    with pytest.raises(HarlabError, match="too few people"):
        SubjectFolds(folds=folds, **COMMON).roles(index_of(a=people), 0)


def split_and_tested(index, protocol, folder):
    write_splits(index, protocol, None, folder)
    splits = Splits.load(folder, index)
    return splits, [sorted(set(index["subject"][splits.of(s).test])) for s in splits.seeds]


def test_sorted_people_are_dealt_in_turn_and_a_fifth_of_the_windows_validates(tmp_path):
    index, protocol = index_of(a=12), SortedFolds(folds=10, validation_share=0.2, shuffle_seed=0)
    splits, tested = split_and_tested(index, protocol, tmp_path)
    assert tested[:3] == [["0", "10"], ["1", "11"], ["2"]] and not splits.leaky
    assert (len(splits.of(0).train), len(splits.of(0).validation)) == (80, 20)
    as_text = split_and_tested(index, replace(protocol, by_number=False), tmp_path)[1]
    assert as_text[:3] == [["0", "8"], ["1", "9"], ["10"]]
    assert split_and_tested(index_of(a=3), protocol, tmp_path)[1] == [["0"], ["1"], ["2"]]
    splits = replace(splits, roles=splits.roles.copy())
    splits.roles.loc[0, 0] = "validation"
    with pytest.raises(HarlabError, match="a/0 is on two sides"):
        splits.check(index)


def test_named_people_are_tested_and_validated_on(tmp_path):
    index = index_of(a=6, b=2)
    protocol = NamedPeople(test=[5, "B/01"], validation="03", **COMMON)
    splits, _ = split_and_tested(index, protocol, tmp_path)
    assert splits.seeds == [0]
    assert set(index["person"][splits.of(0).test]) == {"a/5", "b/1"}
    assert set(index["person"][splits.of(0).validation]) == {"a/3"}
    drawn = replace(protocol, validation=[]).roles(index, 0)
    assert index["person"][drawn == "validation"].nunique() == 1


@pytest.mark.parametrize(
    ("test", "validation", "message"),
    [
        ([7], [], "split.test names 7, who has no windows; choose from a/0, a/1, b/0$"),
        ([1], ["x"], "split.validation names x"),
        ([0], [], "may be a/0 or b/0"),
        ([], [], "name the test people"),
        ([1], [1], "a/1 is in split.test and split.validation"),
        ([1, "a/0"], ["b/0"], "nobody to train on"),
    ],
)
def test_wrong_names_are_refused(test, validation, message):
    with pytest.raises(HarlabError, match=message):
        NamedPeople(test=test, validation=validation, **COMMON).roles(index_of(a=2, b=1), 0)


def test_shares_of_the_labels_nest_and_keep_each_class_and_the_test_windows():
    index = index_of(a=50)
    least, some, every = (
        Splits(pd.DataFrame({0: protocol.labelled_roles(index, 0)}), False).of(0)
        for protocol in (SubjectFolds(folds=5, label_share=s, **COMMON) for s in (0.001, 0.2, 1))
    )
    assert least.test.tolist() == some.test.tolist() == every.test.tolist()
    for role in ("train", "validation"):
        small, middle, whole = (getattr(each, role) for each in (least, some, every))
        assert set(small) < set(middle) < set(whole) and len(middle) == len(whole) / 5
        assert sorted(index["target"][small]) == [0, 1]
    with pytest.raises(HarlabError, match="label_share must be above 0 and at most 1"):
        SubjectFolds(folds=5, label_share=10, **COMMON)
