"""A parent run for each model, with a child for each seed."""

import json
import os
import re
import shutil
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import pandas as pd
import yaml
from mlflow import MlflowClient
from mlflow.entities import Dataset, DatasetInput, Metric, Param, Run, RunInfo
from mlflow.exceptions import MlflowException

from harlab.evaluation import folds, scores
from harlab.evaluation.metrics import confusion
from harlab.evaluation.tables import write_spreadsheet
from harlab.results import SOURCE_FOLDER, Result
from harlab.storage import write_text
from harlab.tracking import artifacts, views
from harlab.tracking.destination import Destination
from harlab.tracking.heatmap import heatmap

PARENT_TAG = "mlflow.parentRunId"
# The names of the DVC experiments that share a result, as a JSON list.
_EXPERIMENTS_TAG = "dvc_experiments"
_DVC_EXPERIMENT = "DVC_EXP_NAME"
_FILES = {"config.yaml", "confusion_matrix.csv", "confusion_matrix.png"}
# These can have dozens of entries, so they are in config.yaml but are no parameters.
_LONG_SETTINGS = ("task.classes", "task.met_values", "model.seen")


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
        self.client, self.destination, self.workspace = client, destination, workspace
        experiment = client.get_experiment_by_name(destination.experiment)
        if experiment is None:
            # Without this tag the UI opens on its views for language models.
            kind = {"mlflow.experimentKind": "custom_model_development"}
            with unless_it_exists():
                client.create_experiment(destination.experiment, location, kind)
            experiment = client.get_experiment_by_name(destination.experiment)
            assert experiment, "it was just created"
        if experiment.lifecycle_stage == "deleted":
            client.restore_experiment(experiment.experiment_id)
        self.experiment = experiment

    def search(self, condition: str) -> list[Run]:
        return self.client.search_runs(
            [self.experiment.experiment_id], condition, max_results=50_000
        )

    def log(self, result: Result) -> RunInfo:
        """Log what the store lacks of a result, and return its parent run."""
        if (parent := self._find(result)) is None:
            return self._log_new(result)
        for run in [parent, *self._children(parent)]:
            self._tag_dvc_experiment(run)
            is_ours = run.data.tags.get("result") == result.key  # The user may nest runs too.
            if is_ours and not artifacts.names(self.client, run.info.artifact_uri) >= _FILES:
                seeds = (
                    folds.repeats(result)[0] if run is parent else [int(run.data.params["seed"])]
                )
                counts = sum(confusion(result.predictions(seed), result.classes) for seed in seeds)
                self._upload_files(run, result, counts)
        return parent.info

    def save_view(self) -> str:
        """Store the table of models, with the swept settings, and return its address."""
        swept = {key: "" for each in self.destination.settings.values() for key in each}
        return views.save_view(self.client, self.experiment, list(_sanitised(swept)))

    def discard_interrupted(self, shared: bool) -> None:
        """In a store that is not shared, runs from before a move are this workspace's too."""
        ours = f"workspace = '{self.workspace}'" if shared else "`mlflow.source.name` = 'harlab'"
        unfinished = f"tags.{ours} and tags.level = 'model' and attributes.status != 'FINISHED'"
        for parent in self.search(unfinished):
            # The parent goes last, so that an interruption here is repaired the same way.
            for run in [*self._children(parent), parent]:
                self.client.set_terminated(run.info.run_id, "KILLED")
                self.client.delete_run(run.info.run_id)

    def _find(self, result: Result) -> Run | None:
        found = self.search(
            f"tags.result = '{result.key}' and tags.`group` = '{self.destination.group}' and "
            "tags.level = 'model' and attributes.status = 'FINISHED'"
        )
        name = self.destination.run_name(result)
        return next((run for run in found if run.info.run_name.partition(" @ ")[0] == name), None)

    def _children(self, parent: Run) -> list[Run]:
        return self.search(f"tags.`{PARENT_TAG}` = '{parent.info.run_id}'")

    def _log_new(self, result: Result) -> RunInfo:
        table, name = scores.runs(result).set_index("seed"), self.destination.run_name(result)
        if dvc_experiment := os.environ.get(_DVC_EXPERIMENT):
            name = f"{name} @ {dvc_experiment}"
        fits = {seed: result.fit(seed) for seed in result.seeds}
        counts = {seed: confusion(result.predictions(seed), result.classes) for seed in fits}
        seconds = {seed: _training_seconds(fit) for seed, fit in fits.items()}
        now = round(1000 * time.time())
        parent = self._start(result, name, {"level": "model"}, now - 1000 * sum(seconds.values()))
        for seed, row in table.iterrows():
            tags = {"level": "seed", PARENT_TAG: parent.info.run_id}
            fold = f"on {row.pop('left_out')}" if "left_out" in row else f"seed {seed}"
            child = self._start(result, f"{name} {fold}", tags, now - 1000 * seconds[seed])
            self._upload_files(child, result, counts[seed])
            metrics = _metrics(row.to_dict(), fits[seed]["curves"], now)
            self._finish(child, result, metrics, now, {"seed": seed})
        # The means also go under the children's names, so that one column sorts both.
        repeats = folds.repeats(result)
        table = table.loc[[seed for each in repeats for seed in each]].select_dtypes("number")
        summary = {
            **table.mean(),
            **table[scores.METRICS].mean().add_suffix("_mean"),
            **table[scores.METRICS].std().add_suffix("_std"),
            "parameters": fits[result.seeds[0]]["parameters"],
            "onnx_kb": result.onnx_kb,
        }
        self.save_view()
        self._upload_files(parent, result, sum(counts[seed] for seed in repeats[0]))
        self._finish(parent, result, _metrics(summary, [], now), now, {})
        return parent.info

    def _start(self, result: Result, name: str, tags: dict[str, str], start_ms: float) -> Run:
        common = {
            "result": result.key,
            "group": self.destination.group,
            "workspace": self.workspace,
            "leaky": result.leaky,
            "simulated": result.simulated,
            "mlflow.source.name": "harlab",
            "mlflow.source.git.commit": result.git_commit,
            "git_dirty": result.git_dirty,
            **{f"data_hash.{name}": digest for name, digest in result.data_hashes.items()},
            **{f"library.{name}": version for name, version in result.libraries.items()},
        }
        tags = _sanitised(tags | common)
        run = self.client.create_run(self.experiment.experiment_id, round(start_ms), tags, name)
        self._tag_dvc_experiment(run)
        return run

    def _finish(
        self,
        run: Run,
        result: Result,
        metrics: list[Metric],
        end_ms: int,
        own_params: dict[str, Any],
    ) -> None:
        config, run_id = dict(result.config), run.info.run_id
        params = own_params | config.pop("choices") | {"seeds": result.seeds}
        params |= dict(_flattened(config))
        params = _sanitised(self.destination.settings_of(result) | params)
        self.client.log_batch(run_id, metrics, [Param(*each) for each in params.items()])
        self.client.log_inputs(run_id, [_dataset(result, name) for name in config["dataset"]])
        self.client.set_terminated(run_id, end_time=end_ms)

    def _upload_files(self, run: Run, result: Result, counts: pd.DataFrame) -> None:
        with artifacts.upload(self.client, run.info) as folder:
            write_text(folder / "config.yaml", yaml.safe_dump(result.config, sort_keys=False))
            write_spreadsheet(
                folder / "confusion_matrix.csv", counts.reset_index(allow_duplicates=True)
            )
            heatmap(counts).save(folder / "confusion_matrix.png")
            if run.data.tags["level"] == "model" and (result.folder / SOURCE_FOLDER).is_dir():
                shutil.copytree(result.folder / SOURCE_FOLDER, folder / SOURCE_FOLDER)

    def _tag_dvc_experiment(self, run: Run) -> None:
        names = json.loads(run.data.tags.get(_EXPERIMENTS_TAG, "[]"))
        if (name := os.environ.get(_DVC_EXPERIMENT)) and name not in names:
            text = json.dumps([*names, name], ensure_ascii=False)
            self.client.set_tag(run.info.run_id, _EXPERIMENTS_TAG, text)


def _metrics(final: Mapping[str, float], curves: list[dict[str, float]], now: int) -> list[Metric]:
    metrics = [Metric(name, float(v), now, 0) for name, v in final.items() if pd.notna(v)]
    for point in curves:
        epoch = int(point["epoch"])
        metrics += [Metric(name, v, now, epoch) for name, v in point.items() if name != "epoch"]
    return metrics


def _training_seconds(fit: Mapping[str, Any]) -> float:
    """A fit that was restored from its weights took none."""
    seconds = fit.get("wall_seconds", fit["fit_seconds"])
    return 0 if pd.isna(seconds) else seconds


def _dataset(result: Result, name: str) -> DatasetInput:
    digest = result.data_hashes[name]
    source = json.dumps({"tags": {"sha256": digest}})
    profile = json.dumps({"simulated": result.simulated})
    return DatasetInput(Dataset(name, digest[:16], "code", source, profile=profile))


def _sanitised(values: Mapping[str, Any]) -> dict[str, str]:
    """Keys hold the user's names for classes and data sets, and MLflow refuses most symbols."""
    return {re.sub(r"[^\w. -]", "_", key)[:250]: str(value) for key, value in values.items()}


def _flattened(config: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in config.items():
        if isinstance(value, Mapping) and f"{prefix}{key}" not in _LONG_SETTINGS:
            yield from _flattened(value, f"{prefix}{key}.")
        elif key != "_partial_" and not isinstance(value, Mapping):
            yield f"{prefix}{key}", value
