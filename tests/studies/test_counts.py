import pandas as pd

from harlab.studies.shared.counts import _correct


def test_breathing_is_scored_as_if_the_activity_were_known():
    classes = ["sitting/normal", "sitting/coughing", "walking/normal"]
    rows = pd.DataFrame(
        [[1, 2, 0.2, 0.3, 0.5], [1, 0, 0.5, 0.3, 0.2], [1, 1, 0.3, 0.5, 0.2]],
        columns=["target", "predicted", *(f"p_{name}" for name in classes)],
    )
    verdicts = _correct(rows.assign(dataset="", label="", person=""), classes)
    assert verdicts.filter(like="correct").astype(int).to_dict("list") == {
        "correct": [0, 0, 1],
        "correct_activity": [0, 1, 1],
        "correct_breathing": [1, 0, 1],
    }
