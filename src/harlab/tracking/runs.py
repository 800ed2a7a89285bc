"""A parent run for each model, with a child for each seed."""

import json
import time
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd
from mlflow import MlflowClient
from mlflow.entities import Metric, Param, Run

from harlab.evaluation import scores
from harlab.reporting.figures import confusion_figure
from harlab.results import Result

_PARENT_TAG = "mlflow.parentRunId"
_SHOWN = ("val_macro_f1", "accuracy", "accuracy_std", "macro_f1", "rotated_accuracy", "onnx_kb")


class RunWriter:
    """Only one may exist for a workspace at a time, so any run it finds open was interrupted."""

    def __init__(
        self, client: MlflowClient, name: str, group: str, workspace: str, artifacts: str | None
    ) -> None:
        self.client, self.group, self.workspace = client, group, workspace
        experiment = client.get_experiment_by_name(name)
        if experiment is None:
            # Without this tag the UI opens on its views for language models.
            kind = {"mlflow.experimentKind": "custom_model_development"}
            self.experiment = client.create_experiment(name, artifacts, kind)
        else:
            self.experiment = experiment.experiment_id
            if experiment.lifecycle_stage == "deleted":
                client.restore_experiment(self.experiment)
        self._discard_interrupted()

    def find(self, result: Result) -> str | None:
        """The id of the result's parent run, if it is logged."""
        found = self._search(
            f"tags.result = '{result.key}' and tags.`group` = '{self.group}' and "
            "tags.level = 'model' and attributes.status = 'FINISHED'"
        )
        return next((run.info.run_id for run in found if run.info.run_name == _title(result)), None)

    def log(self, result: Result) -> None:
        if self.find(result):
            return
        table = scores.runs(result).set_index("seed")
        parent = self._start(result, _title(result), {"level": "model"})
        for seed, row in table.iterrows():
            tags = {"level": "seed", _PARENT_TAG: parent}
            child = self._start(result, f"{_title(result)} seed {seed}", tags, seed=seed)
            self._finish(
                child, result, row.to_dict(), result.predictions(seed), result.fit(seed)["curves"]
            )
        # The means also go under the children's names, so that one column sorts both.
        summary = {
            **table.mean(),
            **table[scores.METRICS].mean().add_suffix("_mean"),
            **table[scores.METRICS].std().dropna().add_suffix("_std"),
            "parameters": result.fit(result.seeds[0])["parameters"],
            "onnx_kb": result.model_file.stat().st_size / 1000,
        }
        self._finish(parent, result, summary, result.all_test_predictions(), [])

    def save_view(self) -> str:
        """Store a view of the models, best first and without their seeds, and return its key."""
        view = {
            "searchFilter": "tags.level = 'model'",
            "orderByKey": "metrics.`val_macro_f1`",
            "orderByAsc": False,
            "selectedColumns": [f"metrics.`{name}`" for name in _SHOWN],
        }
        key = "models"
        self.client.set_experiment_tag(
            self.experiment, f"mlflow.sharedViewState.{key}", json.dumps(view)
        )
        return key

    def _start(self, result: Result, name: str, tags: dict[str, str], **params: Any) -> str:
        tags = {
            **tags,
            "result": result.key,
            "group": self.group,
            "workspace": self.workspace,
            "leaky": str(result.leaky),
            "simulated": str(result.simulated),
            "mlflow.source.name": "harlab",
            "mlflow.source.git.commit": result.git_commit,
            **{f"data_hash.{name}": digest for name, digest in result.data_hashes.items()},
        }
        run = self.client.create_run(self.experiment, tags=tags, run_name=name).info.run_id
        config = dict(result.config)
        params |= {**config.pop("choices"), "seeds": result.seeds, **dict(_flattened(config))}
        self.client.log_batch(run, params=[Param(key, str(value)) for key, value in params.items()])
        self.client.log_dict(run, result.config, "config.yaml")
        return run

    def _finish(
        self,
        run: str,
        result: Result,
        values: Mapping[str, float],
        predictions: pd.DataFrame,
        curves: list[dict[str, float]],
    ) -> None:
        now = int(time.time() * 1000)
        metrics = [Metric(name, float(value), now, 0) for name, value in values.items()]
        metrics += [
            Metric(name, value, now, int(point["epoch"]))
            for point in curves
            for name, value in point.items()
            if name != "epoch"
        ]
        self.client.log_batch(run, metrics)
        counts = scores.confusion(predictions, result.classes)
        self.client.log_text(run, counts.to_csv(), "confusion_matrix.csv")
        self.client.log_figure(run, confusion_figure(counts), "confusion_matrix.png")
        self.client.set_terminated(run)

    def _discard_interrupted(self) -> None:
        everywhere = [each.experiment_id for each in self.client.search_experiments()]
        still_open = f"tags.workspace = '{self.workspace}' and attributes.status != 'FINISHED'"
        for run in self.client.search_runs(everywhere, f"{still_open} and tags.level = 'model'"):
            family = f"tags.`{_PARENT_TAG}` = '{run.info.run_id}'"
            # The parent goes last, so that an interruption here is mended the same way.
            for member in [*self.client.search_runs([run.info.experiment_id], family), run]:
                self.client.set_terminated(member.info.run_id, "KILLED")
                self.client.delete_run(member.info.run_id)

    def _search(self, condition: str) -> list[Run]:
        return self.client.search_runs([self.experiment], condition)


def _title(result: Result) -> str:
    marks = [mark for mark in ("leaky", "simulated") if getattr(result, mark)]
    return f"{result.name} ({', '.join(marks)})" if marks else result.name


def _flattened(config: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in config.items():
        # A task's classes can be dozens, with names that MLflow refuses; config.yaml has them.
        if isinstance(value, Mapping) and f"{prefix}{key}" not in (
            "task.classes",
            "task.met_values",
        ):
            yield from _flattened(value, f"{prefix}{key}.")
        elif key != "_partial_" and not isinstance(value, Mapping):
            yield f"{prefix}{key}", value
