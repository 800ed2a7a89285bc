"""The study of sleep, on simulated nights."""

import pandas as pd
import pytest

from harlab.inference import sleep


@pytest.mark.slow
def test_every_method_is_scored_on_the_same_nights(run_study):
    run_study.change("shipped_model", daily_life=["sens"])
    run_study("sleep")
    figures = pd.read_csv("reports/sleep.csv").query("people == 'test'")
    table = figures.pivot_table("value", "method", "measure")
    assert table["nights"].tolist() == [3] * 5
    assert table["kappa"]["harlab"] > 0.3 > table["kappa"]["always asleep"] == 0
    # People 1, 3 and 5 lie awake for 37, 41 and 45 minutes.
    assert table["sleep_time_mean_error_minutes"]["always asleep"] == pytest.approx(41, abs=0.6)


def test_the_weights_are_those_that_the_study_fits(checkout):
    figures = pd.read_csv(checkout / "reports/sleep.csv")
    fitted = figures[figures["measure"].str.startswith("weight")]["value"]
    assert fitted.tolist() == pytest.approx([*sleep.WEIGHTS, sleep.BIAS], abs=0.03)
