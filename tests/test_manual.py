"""The README and the manual agree with `reports/`, and their example works."""

import json
import re
import runpy
import shlex
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import yaml

from harlab.cli import main
from harlab.inference import Model

CHECKOUT = Path(__file__).parents[1]
README = CHECKOUT / "README.md"


def script(path):
    return SimpleNamespace(**runpy.run_path(str(CHECKOUT / path)))


@pytest.fixture(scope="module")
def tables():
    return script("scripts/tables.py")


def test_the_generated_figures_are_current(tables):
    for page in tables.pages():
        text = page.read_text("utf-8")
        assert text == tables.rewritten(text), f"{page.name} is stale: run `make docs`"


@pytest.mark.parametrize("name", ["leaderboard", "model_kb"])
def test_a_wrong_figure_is_caught(tables, name):
    right = tables.rewritten(README.read_text("utf-8"))
    wrong = re.sub(rf"(<!--{name}-->[^<]*)(\d)(?=[^<]*<!--/-->)", r"\g<1>\g<2>1", right, count=1)
    assert wrong != right
    assert tables.rewritten(wrong) == right


def test_a_marker_without_its_end_is_refused(tables):
    with pytest.raises(ValueError, match="model_kb"):
        tables.rewritten("Of <!--model_kb-->1 KB, and <!--nights-->1<!--/--> nights.")


def test_every_generator_is_used_where_markdown_shows_it(tables):
    manual = "\n".join(page.read_text("utf-8") for page in tables.pages())
    assert {name for name, _ in tables.MARKED.findall(manual)} == {*tables.TABLES, *tables.VALUES}
    starting_a_line = re.findall(r"(?m)^ *(?:- |\d\. )?<!--(\w+)-->", manual)
    assert set(starting_a_line) == set(tables.TABLES)


def test_the_tables_of_the_model_card_are_current(monkeypatch):
    monkeypatch.chdir(CHECKOUT)
    ship, info = script("scripts/ship.py"), Model().info
    card = (ship.PACKAGED / "MODEL_CARD.md").read_text("utf-8")
    assert ship.by_placement(info.provenance["model"], info.classes) in card
    assert ship.by_day(info.provenance["model"]) in card


def test_the_citation_has_the_newest_release():
    releases = re.findall(
        r"(?m)^## (\d+\.\d+\.\d+)$", (CHECKOUT / "CHANGELOG.md").read_text("utf-8")
    )
    assert yaml.safe_load((CHECKOUT / "CITATION.cff").read_text("utf-8"))["version"] == releases[0]


def test_the_example_is_what_the_simulator_gives():
    example = script("examples/simulate.py")
    stored, simulated = pd.read_csv(example.FILE), example.recording()
    assert list(stored) == list(simulated)
    # Another processor may round the last digit the other way.
    np.testing.assert_allclose(stored, simulated, rtol=0, atol=0.0011)


def test_the_readmes_command_classifies_the_example(monkeypatch, capsys):
    monkeypatch.chdir(CHECKOUT)
    (command,) = re.findall(r"(?m)^harlab (predict .*)", README.read_text("utf-8"))
    main([*shlex.split(command, comments=True), "--json"])
    result = json.loads(capsys.readouterr().out)
    expected = {"sedentary": 30, "light": 0, "moderate": 60, "vigorous": 30}
    assert result["seconds"] == pytest.approx(expected, abs=5)
    assert result["seconds"] == result["seconds_by_intensity"]
    assert result["seconds_by_activity"]["walking"] == pytest.approx(60, abs=5)
    assert result["steps"] == pytest.approx(200, rel=0.1)
