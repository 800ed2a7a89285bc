import pandas as pd
import pytest

from harlab.pipeline.compose import compose
from harlab.errors import HarlabError
from harlab.pipeline.jobs import run
from harlab.studies.counts import Counts, _verdicts
from harlab.studies.planning import counting_job

pytestmark = pytest.mark.usefixtures("in_workspace")


def test_breathing_is_scored_as_if_the_activity_were_known():
    classes = ["sitting/normal", "sitting/coughing", "walking/normal"]
    rows = pd.DataFrame(
        [[1, 2, 0.2, 0.3, 0.5], [1, 0, 0.5, 0.3, 0.2], [1, 1, 0.3, 0.5, 0.2]],
        columns=["target", "predicted", *(f"p_{name}" for name in classes)],
    )
    verdicts = _verdicts(rows.assign(dataset="", label="", person=""), classes)
    assert verdicts.filter(like="right").astype(int).to_dict("list") == {
        "right": [0, 0, 1],
        "right_activity": [0, 1, 1],
        "right_breathing": [1, 0, 1],
    }


def test_a_stopped_stage_repeats_no_training_that_had_finished(tmp_path, capsys):
    def stage(priors):
        common = ["model=naive_bayes", "dataset=[wisdm]", "workers=1", "seeds=[1]"]
        experiments = {"first": compose(common), "second": compose([*common, priors])}
        return run(counting_job("recipes", "stopped", experiments), tmp_path / "counts")

    with pytest.raises(HarlabError, match="priors"):
        stage("+model.estimator.priors=[1]")
    assert "stopped first" in capsys.readouterr().out
    folder = stage("+model.estimator.priors=null")
    printed = capsys.readouterr().out
    assert "stopped second" in printed and "stopped first" not in printed
    assert Counts.load(folder / "first").people.equals(Counts.load(folder / "second").people)
