"""How results look in MLflow's UI: the names of their runs, and the table that shows them."""

import json
from collections.abc import Mapping, Sequence

from mlflow import MlflowClient

from harlab.results import Result

# The settings that tell each result from the others, by its name.
Settings = Mapping[str, Mapping[str, str]]

_VIEW = "models"
_SCORES = ("val_macro_f1", "accuracy", "macro_f1")
# These would push a sweep's settings off the screen.
_MORE_SCORES = ("accuracy_std", "rotated_accuracy", "onnx_kb")
_DESCRIPTION_TAG = "mlflow.note.content"


def settings_of(result: Result, settings: Settings) -> dict[str, str]:
    """A fine-tuned model's baselines have the model's name before a colon, and its settings."""
    return dict(settings.get(result.name) or settings.get(result.name.rpartition(": ")[0], {}))


def run_name(result: Result, settings: Settings) -> str:
    """What differs comes first and short, as the UI cuts a long name off."""
    name = result.name
    if own := settings_of(result, settings):
        model = own.pop("model", None)
        short = [key.rpartition(".")[2] for key in own]
        keys = short if len(set(short)) == len(short) else own
        parts = [f"{key}={value}" for key, value in zip(keys, own.values(), strict=True)]
        baseline = "" if name in settings else f": {name.rpartition(': ')[2]}"
        name = ", ".join(filter(None, [*parts, model])) + baseline
    marks = [mark for mark in ("leaky", "simulated") if getattr(result, mark)]
    return f"{name} ({', '.join(marks)})" if marks else name


def save_view(client: MlflowClient, experiment: str, parameters: Sequence[str]) -> str:
    """Store the table of models, best first and without their folds, and return its address."""
    scores = _SCORES if parameters else (*_SCORES, *_MORE_SCORES)
    columns = [f"params.`{key}`" for key in parameters] + [f"metrics.`{key}`" for key in scores]
    view = {
        "searchFilter": "tags.level = 'model'",
        "orderByKey": "metrics.`val_macro_f1`",
        "orderByAsc": False,
        "selectedColumns": columns,
    }
    client.set_experiment_tag(experiment, f"mlflow.sharedViewState.{_VIEW}", json.dumps(view))
    query = f"workflowType=machine_learning&viewStateShareKey={_VIEW}"
    address = f"#/experiments/{experiment}/runs?{query}"
    if _DESCRIPTION_TAG not in client.get_experiment(experiment).tags:
        client.set_experiment_tag(experiment, _DESCRIPTION_TAG, f"[Show the scores]({address})")
    return address
