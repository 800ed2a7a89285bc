"""A parent run for each model, with a child for each seed."""

import json
import os
import re
import shutil
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import astuple
from typing import Any

import pandas as pd
import yaml
from mlflow import MlflowClient
from mlflow.entities import Dataset, DatasetInput, Metric, Param, Run
from mlflow.exceptions import MlflowException

from harlab.evaluation import scores
from harlab.evaluation.figures import confusion_figure
from harlab.results import SOURCE_FOLDER, Result
from harlab.storage import write_text
from harlab.tracking import artifacts, views
from harlab.tracking.store import Destination

PARENT_TAG = "mlflow.parentRunId"
# The names of the DVC experiments that have a result, as a JSON list.
_EXPERIMENTS_TAG = "dvc_experiments"
_DVC_EXPERIMENT = "DVC_EXP_NAME"
_FILES = {"config.yaml", "confusion_matrix.csv", "confusion_matrix.png"}


@contextmanager
def unless_it_exists() -> Iterator[None]:
    """Ignore "already exists". Asking first would let a colleague create it in between."""
    try:
        yield
    except MlflowException as error:
        if error.error_code != "RESOURCE_ALREADY_EXISTS":
            raise


class RunWriter:
    """Only one may exist for a workspace at a time, so any run it finds open was interrupted."""

    def __init__(
        self, client: MlflowClient, destination: Destination, workspace: str, location: str | None
    ) -> None:
        self.client, self.workspace = client, workspace
        name, self.group, self.settings = astuple(destination)
        if client.get_experiment_by_name(name) is None:
            # Without this tag the UI opens on its views for language models.
            kind = {"mlflow.experimentKind": "custom_model_development"}
            with unless_it_exists():
                client.create_experiment(name, location, kind)
        experiment = client.get_experiment_by_name(name)
        assert experiment, "it was found or created above"
        self.experiment = experiment.experiment_id
        if experiment.lifecycle_stage == "deleted":
            client.restore_experiment(self.experiment)

    def find(self, result: Result) -> str | None:
        """The id of the result's parent run, if it is logged."""
        found = self._search(
            f"tags.result = '{result.key}' and tags.`group` = '{self.group}' and "
            "tags.level = 'model' and attributes.status = 'FINISHED'"
        )
        title = views.run_name(result, self.settings)
        same = (run for run in found if run.info.run_name.partition(" @ ")[0] == title)
        return next((run.info.run_id for run in same), None)

    def log(self, result: Result) -> str:
        """Log what the store lacks of a result, and return the id of its parent run."""
        parent = self.find(result) or self._log_anew(result)
        for run in [self.client.get_run(parent), *self._children(self.experiment, parent)]:
            self._add_files(run, result)
            self._add_experiment(run)
        return parent

    def save_view(self) -> str:
        """Store the table of models, with the settings that differ, and return its address."""
        keys = _as_mlflow_takes({key: "" for each in self.settings.values() for key in each})
        return views.save_view(self.client, self.experiment, list(keys))

    def discard_interrupted(self, shared: bool) -> None:
        """In a store that is not shared, runs from before a move are this workspace's too."""
        everywhere = [each.experiment_id for each in self.client.search_experiments()]
        ours = f"workspace = '{self.workspace}'" if shared else "`mlflow.source.name` = 'harlab'"
        still_open = f"tags.{ours} and attributes.status != 'FINISHED'"
        for run in self.client.search_runs(everywhere, f"{still_open} and tags.level = 'model'"):
            # The parent goes last, so that an interruption here is mended the same way.
            for member in [*self._children(run.info.experiment_id, run.info.run_id), run]:
                self.client.set_terminated(member.info.run_id, "KILLED")
                self.client.delete_run(member.info.run_id)

    def _log_anew(self, result: Result) -> str:
        table, name = scores.runs(result).set_index("seed"), views.run_name(result, self.settings)
        title = " @ ".join(filter(None, [name, os.environ.get(_DVC_EXPERIMENT)]))
        seconds = {seed: _training_seconds(result, seed) for seed in result.seeds}
        now = time.time()
        parent = self._start(result, title, {"level": "model"}, now - sum(seconds.values()))
        for seed, row in table.iterrows():
            tags = {"level": "seed", PARENT_TAG: parent}
            child = self._start(
                result, f"{title} seed {seed}", tags, now - seconds[seed], seed=seed
            )
            self._finish(child, row.to_dict(), result.fit(seed)["curves"], now)
        # The means also go under the children's names, so that one column sorts both.
        summary = {
            **table.mean(),
            **table[scores.METRICS].mean().add_suffix("_mean"),
            **table[scores.METRICS].std().dropna().add_suffix("_std"),
            "parameters": result.fit(result.seeds[0])["parameters"],
            "onnx_kb": result.onnx_kb,
        }
        self.save_view()
        self._finish(parent, summary, [], now)
        return parent

    def _start(
        self, result: Result, name: str, tags: dict[str, str], start: float, **params: Any
    ) -> str:
        tags = {
            **tags,
            "result": result.key,
            "group": self.group,
            "workspace": self.workspace,
            "leaky": str(result.leaky),
            "simulated": str(result.simulated),
            "mlflow.source.name": "harlab",
            "mlflow.source.git.commit": result.git_commit,
            "git_dirty": str(result.git_dirty),
            **{f"data_hash.{name}": digest for name, digest in result.data_hashes.items()},
            **{f"library.{name}": version for name, version in result.libraries.items()},
        }
        tags = _as_mlflow_takes(tags)
        run = self.client.create_run(self.experiment, round(1000 * start), tags, name).info.run_id
        config = dict(result.config)
        params |= {**config.pop("choices"), "seeds": result.seeds, **dict(_flattened(config))}
        params = _as_mlflow_takes(views.settings_of(result, self.settings) | params)
        self.client.log_batch(run, params=[Param(key, value) for key, value in params.items()])
        self.client.log_inputs(run, [_dataset(result, name) for name in result.config["dataset"]])
        return run

    def _finish(
        self, run: str, values: Mapping[str, float], curves: list[dict[str, float]], end: float
    ) -> None:
        now = round(1000 * end)
        metrics = [Metric(name, float(v), now, 0) for name, v in values.items() if pd.notna(v)]
        metrics += [
            Metric(name, value, now, int(point["epoch"]))
            for point in curves
            for name, value in point.items()
            if name != "epoch"
        ]
        self.client.log_batch(run, metrics)
        self.client.set_terminated(run, end_time=now)

    def _add_files(self, run: Run, result: Result) -> None:
        is_parent = run.data.tags.get("level") == "model"
        if not is_parent and run.data.tags.get("result") != result.key:  # The user nested it.
            return
        if artifacts.names(self.client, run.info.artifact_uri) >= _FILES:
            return
        predictions = (
            result.all_test_predictions()
            if is_parent
            else result.predictions(int(run.data.params["seed"]))
        )
        counts = scores.confusion(predictions, result.classes)
        with artifacts.upload(self.client, run.info.run_id) as folder:
            config = yaml.safe_dump(result.config, sort_keys=False)
            write_text(folder / "config.yaml", config)
            write_text(folder / "confusion_matrix.csv", counts.to_csv(lineterminator="\n"))
            confusion_figure(counts).savefig(folder / "confusion_matrix.png")
            if is_parent and (result.folder / SOURCE_FOLDER).is_dir():
                shutil.copytree(result.folder / SOURCE_FOLDER, folder / SOURCE_FOLDER)

    def _add_experiment(self, run: Run) -> None:
        names = json.loads(run.data.tags.get(_EXPERIMENTS_TAG, "[]"))
        if (name := os.environ.get(_DVC_EXPERIMENT)) and name not in names:
            text = json.dumps([*names, name], ensure_ascii=False)
            self.client.set_tag(run.info.run_id, _EXPERIMENTS_TAG, text)

    def _children(self, experiment: str, parent: str) -> list[Run]:
        return self.client.search_runs([experiment], f"tags.`{PARENT_TAG}` = '{parent}'")

    def _search(self, condition: str) -> list[Run]:
        return self.client.search_runs([self.experiment], condition)


def _training_seconds(result: Result, seed: int) -> float:
    """A fit that was restored from its weights took none."""
    record = result.fit(seed)
    seconds = record.get("wall_seconds", record["fit_seconds"])
    return 0 if pd.isna(seconds) else seconds


def _dataset(result: Result, name: str) -> DatasetInput:
    digest = result.data_hashes[name]
    source = json.dumps({"tags": {"sha256": digest}})
    profile = json.dumps({"simulated": result.simulated})
    return DatasetInput(Dataset(name, digest[:16], "code", source, profile=profile))


def _as_mlflow_takes(values: Mapping[str, Any]) -> dict[str, str]:
    """Keys hold the user's names for classes and data sets, and MLflow refuses most signs."""
    return {re.sub(r"[^\w. -]", "_", key)[:250]: str(value) for key, value in values.items()}


def _flattened(config: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in config.items():
        # A task's classes can be dozens; config.yaml has them.
        if isinstance(value, Mapping) and f"{prefix}{key}" not in (
            "task.classes",
            "task.met_values",
        ):
            yield from _flattened(value, f"{prefix}{key}.")
        elif key != "_partial_" and not isinstance(value, Mapping):
            yield f"{prefix}{key}", value
