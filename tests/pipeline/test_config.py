import pytest
import yaml
from preparing import learner_of

from harlab.errors import HarlabError
from harlab.pipeline import targets
from harlab.pipeline.compose import compose

pytestmark = pytest.mark.usefixtures("in_workspace")


def test_every_file_in_conf_composes_and_builds(checkout):
    for path in sorted((checkout / "conf").glob("*/*.yaml")):
        group = path.parent.name
        if group == "search":  # These are no choices, and have their own test.
            continue
        experiment = compose([f"{'+' if group == 'recipe' else ''}{group}={path.stem}"])
        assert experiment.choices.get(group, path.stem) == path.stem
        if group in ("model", "split", "experiment"):
            learner_of(experiment)
            targets.build("split", experiment.split)


def test_the_defaults_are_those_of_params_yaml(checkout):
    params, experiment = yaml.safe_load((checkout / "params.yaml").read_text()), compose()
    assert (list(experiment.dataset), experiment.seeds) == (params["datasets"], params["seeds"])
    assert experiment.choices["augment"] == params["augment"]


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("model=hybird", "no model/hybird; choose from .*hybrid, inception_time, knn"),
        ("dataset=[wisdom]", "no dataset/wisdom; choose from .*wisdm"),
        ("modle=knn", "no setting modle; .*model"),
        ("window.second=2", "no setting window.second; .*seconds, overlap[^+]*$"),
        ("seed=0", "no setting seed; .*seeds[^+]*$"),
        ("trainer.precision=16", r"add it with \+trainer.precision"),
        ("model.epochs=many", "model.epochs takes a number"),
        ("export.int8=maybe", "takes true or false"),
        ("window.overlap=1", "window.overlap: .*less than 1"),
        ("window.seconds=0.01", "at least 8 samples"),
        ("seeds=[0,0]", "different whole numbers"),
        ("budget=big", "budget takes quick or full"),
        ("hybrid", "key=value"),
    ],
)
def test_a_mistake_gets_one_line_with_the_choices(override, message):
    with pytest.raises(HarlabError, match=message) as caught:
        compose([override])
    assert "\n" not in str(caught.value)


def test_outside_a_workspace_init_is_named(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(HarlabError, match="harlab init"):
        compose()


def test_a_full_budget_lifts_every_cut(checkout):
    cuts = 0
    for group in ("model", "experiment"):
        for path in (checkout / "conf" / group).glob("*.yaml"):
            choice = f"{group}={path.stem}"
            quick, full = (compose([choice, f"budget={each}"]) for each in ("quick", "full"))
            learner_of(full)
            quick, full = quick.model, full.model
            assert not full.get("cut")
            assert ({**quick, "cut": ""} != {**full, "cut": ""}) == bool(quick.get("cut")), choice
            cuts += bool(quick.get("cut"))
    assert cuts > 8


def test_an_override_holds_under_a_full_budget():
    model = compose(["experiment=design_c", "budget=full", "model.epochs=2"]).model
    assert (model["epochs"], model["patience"], model["schedule"]["decay"]) == (2, 3, 0)
    assert (model["network"]["max_tokens"], model["network"]["width"]) == (50, 64)
    model = compose(["experiment=design_e", "budget=full", "model.schedule.steps=5"]).model
    assert model["schedule"]["steps"] == 5
