"""Keep the people whom a model has seen out of its test, or else say that its score is leaky."""

from dataclasses import replace

import numpy as np

from harlab.conventions import TEST
from harlab.export.seen import Records, Sources, seen_windows
from harlab.windows.protocols import UNUSED
from harlab.windows.splits import Splits
from harlab.windows.window_set import WindowSet


def without_seen(splits: Splits, is_seen: np.ndarray, may_drop_folds: bool) -> Splits | None:
    """Splits that test only new people. None if these do already, or if no such can be had."""
    is_leak = (splits.roles == TEST) & is_seen[:, None]
    roles = splits.roles.mask(is_leak, UNUSED)
    has_test = (roles == TEST).any()
    if splits.leaky or not is_leak.any(axis=None):
        return None
    if has_test.all():
        return replace(splits, roles=roles)
    if may_drop_folds and has_test.any():
        return replace(splits, roles=roles.loc[:, has_test], folds=None)
    return None


def leak_of(records: Records, windows: WindowSet, splits: Splits, sources: Sources) -> str:
    """Why a model that has seen these people is leaky on these splits; empty if it is not."""
    people, is_tested = windows.index["person"], (splits.roles == TEST).any(axis=1).to_numpy()

    def count_seen(some: Records) -> int:
        return people[is_tested & seen_windows(some, windows, sources)].nunique() if some else 0

    for cause, by_search in (("its search", True), ("its pretrained model", False)):
        own = {key: each for key, each in records.items() if each["by_search"] == by_search}
        if not all(each["dataset"] for each in own.values()):
            remedy = "search again" if by_search else "take one from a result or an export"
            return f"{cause} did not record whom it saw; {remedy}"
        if count := count_seen(own):
            named = {key: each for key, each in own.items() if each["people"]}
            verb = "has" if count_seen(named) == count else "may have"
            return f"{cause} {verb} seen {count} of the {people[is_tested].nunique()} test people"
    return ""
