"""Make a SQLite store follow its workspace after a move or a copy.

MLflow stores absolute locations and has no call that changes them. So what lies at an old place
is copied to the new one, and the original stays in the store as a deleted experiment.
"""

import shutil
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from mlflow import MlflowClient
from mlflow.entities import Experiment, Run, ViewType

from harlab.tracking import database
from harlab.tracking.copying import Copier, every

ARTIFACTS = "artifacts"
_REPLACED = "replaced_by"
# Runs that name no experiment go to this one, so it has to stay.
_DEFAULT_EXPERIMENT = "0"


def relocate(client: MlflowClient, file: Path, store: Path) -> None:
    """Bring all that lies in an earlier place of the folder `store` to its present one."""
    for old in _earlier_places(client, store):
        move = _Move(old, store)
        # A database outside the store may serve other workspaces, whose runs must stay.
        if file.parent == store or (not (old / ARTIFACTS).exists() and move.has_happened(client)):
            with database.transaction(file) as draft:
                left_over = move.apply(Copier(draft))
            for folder in left_over:
                shutil.rmtree(folder, ignore_errors=True)


def _earlier_places(client: MlflowClient, store: Path) -> set[Path]:
    """The store's former folders, from artifact locations that harlab chose. The user's stay."""
    places = set()
    for experiment in _experiments(client):
        path = _local_path(experiment.artifact_location)
        if path and experiment.experiment_id != _DEFAULT_EXPERIMENT:
            root = path.parent if path.name.isdigit() else path  # MLflow appends an id by default.
            is_ours = root.parent.name == store.name or experiment.name.startswith("harlab")
            if root.name == ARTIFACTS and is_ours:
                places.add(root.parent)
    return places - {store}


@dataclass(frozen=True)
class _Move:
    old: Path
    new: Path

    def has_happened(self, client: MlflowClient) -> bool:
        runs = (run for each in self._stale(client) for run in _runs(client, each))
        return any((path := self._now(run.info.artifact_uri)) and path.exists() for run in runs)

    def apply(self, copier: Copier) -> list[Path]:
        """Copy the experiments, and return the folders that nothing refers to any longer."""
        for experiment in self._stale(copier.client):
            self._replace(copier, experiment)
        left_over = []
        for before, after in copier.locations.items():
            moved, target = self._now(before), _local_path(after)
            if moved and target:
                # Some files may have been written to the old place since the copy was made.
                for source in filter(Path.is_dir, [self.old / moved.relative_to(self.new), moved]):
                    shutil.copytree(source, target, dirs_exist_ok=True)
                left_over.append(moved.parent)
        self._register_again(copier)
        return left_over

    def _stale(self, client: MlflowClient) -> list[Experiment]:
        return [each for each in _experiments(client) if self._now(each.artifact_location)]

    def _replace(self, copier: Copier, old: Experiment) -> None:
        client, number = copier.client, old.experiment_id
        location = self._address(old.artifact_location)
        if number == _DEFAULT_EXPERIMENT:
            if runs := list(every(client.search_runs, [number])):
                names = (f"{old.name} (moved{' again' * n})" for n in count())
                name = next(each for each in names if not client.get_experiment_by_name(each))
                copier.experiment(old, runs, name, location)
            for run in runs:
                client.delete_run(run.info.run_id)
            return
        runs, is_deleted = _runs(client, old), old.lifecycle_stage == "deleted"
        if is_deleted:
            client.restore_experiment(number)
        client.rename_experiment(number, f"{old.name} (before a move, {number})")
        new = copier.experiment(old, runs, old.name, location)
        client.set_experiment_tag(number, _REPLACED, new)
        for deleted in [number, new] if is_deleted else [number]:
            client.delete_experiment(deleted)

    def _register_again(self, copier: Copier) -> None:
        client, all_versions = copier.client, list(every(copier.client.search_model_versions))
        for name in {each.name for each in all_versions}:
            versions = {int(each.version): each for each in all_versions if each.name == name}
            before = {n: client.get_model_version_download_uri(name, str(n)) for n in versions}
            after = {n: copier.renamed(self._address(each)) for n, each in before.items()}
            if after != before:
                copier.registered_model(client.get_registered_model(name), versions, after)

    def _address(self, location: str) -> str:
        return path.as_uri() if (path := self._now(location)) else location

    def _now(self, location: str) -> Path | None:
        """Where a location in the old place lies today."""
        path = _local_path(location)
        if path is None or not path.is_relative_to(self.old):
            return None
        return self.new / path.relative_to(self.old)


def _experiments(client: MlflowClient) -> list[Experiment]:
    found = every(client.search_experiments, ViewType.ALL)
    return [each for each in found if _REPLACED not in each.tags]


def _runs(client: MlflowClient, experiment: Experiment) -> list[Run]:
    return list(every(client.search_runs, [experiment.experiment_id], run_view_type=ViewType.ALL))


def _local_path(location: str | None) -> Path | None:
    if location and location.startswith("file:"):
        return Path(url2pathname(urlsplit(location).path))
    return Path(location) if location and Path(location).is_absolute() else None
