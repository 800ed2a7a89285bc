"""The table of an experiment's models in MLflow's UI."""

import json
from collections.abc import Sequence

from mlflow import MlflowClient
from mlflow.entities import Experiment

_VIEW = "models"
_VIEW_TAG = f"mlflow.sharedViewState.{_VIEW}"
_DESCRIPTION_TAG = "mlflow.note.content"
_SCORES = ("val_macro_f1", "accuracy", "macro_f1")
# These would push a sweep's settings off the screen.
_MORE_SCORES = ("accuracy_std", "rotated_accuracy", "onnx_kb")


def save_view(client: MlflowClient, experiment: Experiment, parameters: Sequence[str]) -> str:
    """Store the table of models, best first and without their folds, and return its address."""
    scores = _SCORES if parameters else (*_SCORES, *_MORE_SCORES)
    columns = [f"params.`{key}`" for key in parameters] + [f"metrics.`{key}`" for key in scores]
    view = {
        "searchFilter": "tags.level = 'model'",
        "orderByKey": "metrics.`val_macro_f1`",
        "orderByAsc": False,
        "selectedColumns": columns,
    }
    number = experiment.experiment_id
    address = f"#/experiments/{number}/runs?workflowType=machine_learning&viewStateShareKey={_VIEW}"
    if experiment.tags.get(_VIEW_TAG) != json.dumps(view):
        client.set_experiment_tag(number, _VIEW_TAG, json.dumps(view))
    if _DESCRIPTION_TAG not in experiment.tags:
        client.set_experiment_tag(number, _DESCRIPTION_TAG, f"[Show the scores]({address})")
    return address
