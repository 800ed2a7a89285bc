import pandas as pd
import pytest

from harlab.pipeline.jobs import provide
from harlab.results import Result, SearchResult


@pytest.mark.slow
def test_the_people_who_judged_the_search_are_in_no_figure(run_study):
    study = run_study("search", models=["naive_bayes"], minutes=0.02)
    table = pd.read_csv("reports/search.csv").set_index("settings")
    best = SearchResult.load(provide(study.found_fits["naive_bayes/searched"])).best
    result = Result.load(provide(study.all_fits()["naive_bayes/searched"]))
    assert result.config["model"]["estimator"].get("var_smoothing") == best.settings.get(
        "model.estimator.var_smoothing"
    )
    judges = set(result.predictions(0, "validation")["person"])
    rows = [each[~each["person"].isin(judges)] for each in map(result.predictions, result.seeds)]
    accuracies = [(each["target"] == each["predicted"]).mean() for each in rows]
    assert judges and table["people"]["searched"] == 15 - len(judges)
    assert table.loc["searched", ["first_fold_accuracy", "all_folds_accuracy"]].tolist() == (
        pytest.approx([accuracies[0], sum(accuracies) / 5], abs=1e-5)
    )
