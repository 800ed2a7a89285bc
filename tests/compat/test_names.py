"""Released names work from where they were released."""

import importlib
import pkgutil

import pytest

from harlab.compat import MOVED
from harlab.datasets import wisdm
from harlab.pipeline import targets

AS_LOGGED = "harlab.studies.replication.as_logged.read"


@pytest.mark.parametrize("old", sorted(MOVED.keys() - {AS_LOGGED}))
def test_a_moved_name_is_the_same_object(old):
    module, _, name = old.rpartition(".")
    assert getattr(importlib.import_module(module), name) is pkgutil.resolve_name(MOVED[old])


def test_a_moved_target_builds():
    assert targets.factory("reader", {"_target_": AS_LOGGED}).func is wisdm.read_as_logged


def test_no_other_module_is_made_up():
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("harlab.experiments.run")
