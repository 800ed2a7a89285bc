"""Copy an experiment or a registered model within a store, by MLflow's client alone."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

from mlflow import MlflowClient
from mlflow.entities import (
    Experiment,
    LoggedModel,
    LoggedModelOutput,
    Param,
    Run,
    RunTag,
)
from mlflow.entities.model_registry import ModelVersion, RegisteredModel

_ID = re.compile(r"(m-)?[0-9a-f]{32}")
_FORMER_ID = "former_id"


def every(search: Callable[..., Any], *arguments: Any, **options: Any) -> Iterator[Any]:
    """All pages of a search."""
    page = search(*arguments, **options)
    yield from page
    while page.token:
        page = search(*arguments, **options, page_token=page.token)
        yield from page


class Copier:
    """Copies runs and models, and replaces each mention of an old id with that of its copy."""

    def __init__(self, client: MlflowClient) -> None:
        self.client = client
        self.ids: dict[str, str] = {}
        # The artifact location of each run and logged model, and that of its copy.
        self.locations: dict[str, str] = {}

    def renamed(self, text: str) -> str:
        return _ID.sub(lambda found: self.ids.get(found[0], found[0]), text)

    def experiment(self, old: Experiment, runs: list[Run], name: str, location: str) -> str:
        new = self.client.create_experiment(name, location, old.tags)
        for run in runs:
            self._start(run, new)
        for model in every(self.client.search_logged_models, [old.experiment_id]):
            self._logged_model(model, new)
        for run in runs:
            self._fill(run, self.ids[run.info.run_id])
        return new

    def registered_model(
        self, old: RegisteredModel, versions: Mapping[int, ModelVersion], sources: Mapping[int, str]
    ) -> None:
        """Register a model again with new `sources`, under the same name and version numbers."""
        client, name = self.client, old.name
        client.delete_registered_model(name)
        client.create_registered_model(name, old.tags, old.description)
        add = partial(client.create_model_version, name)
        for number in range(1, max(versions) + 1):
            if (version := versions.get(number)) is None:  # It was deleted.
                client.delete_model_version(name, add("deleted").version)
                continue
            run, model = (
                each and self.renamed(each) for each in (version.run_id, version.model_id)
            )
            notes = version.tags, version.run_link, version.description
            add(sources[number], run, *notes, model_id=model)
            if version.current_stage not in (None, "None"):
                client.transition_model_version_stage(name, str(number), version.current_stage)
        for alias, number in old.aliases.items():
            client.set_registered_model_alias(name, alias, str(number))

    def _start(self, run: Run, experiment: str) -> None:
        info = run.info
        user = {"mlflow.user": info.user_id} if info.user_id else {}
        new = self.client.create_run(experiment, info.start_time, user, info.run_name).info
        self.ids[info.run_id], self.locations[info.artifact_uri] = new.run_id, new.artifact_uri

    def _logged_model(self, model: LoggedModel, experiment: str) -> None:
        run = model.source_run_id and self.renamed(model.source_run_id)
        new = self.client.create_logged_model(
            experiment, model.name, run, model.tags, model.params, model.model_type
        )
        if model.status in ("READY", "FAILED"):
            self.client.finalize_logged_model(new.model_id, model.status)
        self.ids[model.model_id] = new.model_id
        self.locations[model.artifact_location] = new.artifact_location

    def _fill(self, run: Run, new: str) -> None:
        client, info = self.client, run.info
        history = partial(client.get_metric_history, info.run_id)
        tags = {key: self.renamed(value) for key, value in run.data.tags.items()}
        client.log_batch(
            new,
            [point for name in run.data.metrics for point in history(name)],
            [Param(*each) for each in run.data.params.items()],
            [RunTag(*each) for each in (tags | {_FORMER_ID: info.run_id}).items()],
        )
        if run.inputs and run.inputs.dataset_inputs:
            client.log_inputs(new, run.inputs.dataset_inputs)
        if run.outputs and (models := run.outputs.model_outputs):
            outputs = [LoggedModelOutput(self.renamed(each.model_id), each.step) for each in models]
            client.log_outputs(new, outputs)
        if info.status != "RUNNING":
            client.set_terminated(new, info.status, info.end_time)
        if info.lifecycle_stage == "deleted":
            client.delete_run(new)
