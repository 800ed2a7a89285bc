"""Create a SQLite store, and keep its paths right after its workspace is moved or copied.

MLflow stores absolute paths and has no call that changes them, so this module edits its tables.
"""

import sqlite3
from contextlib import chdir, closing
from pathlib import Path
from shutil import copyfile
from tempfile import TemporaryDirectory

from mlflow import MlflowClient

from harlab.paths import MLFLOW_STORE
from harlab.storage import atomic_file
from harlab.tracking.artifacts import copy_missing, local_path

ARTIFACTS = "artifacts"
# `mlflow gc` deletes the files of the deleted rows of these tables.
_COLLECTED = [("runs", "artifact_uri"), ("logged_models", "artifact_location")]
_PATH_COLUMNS = [
    *_COLLECTED,
    ("experiments", "artifact_location"),
    ("model_versions", "source"),
    ("model_versions", "storage_location"),
]


def create(file: Path) -> None:
    """Migrate a new database elsewhere, as a kill half-way leaves one that MLflow cannot open."""
    # MLflow keeps the file open, and puts its default experiment under the working directory.
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch, chdir(scratch):
        MlflowClient(f"sqlite:///{Path(scratch, file.name)}")
        with atomic_file(file) as whole:
            copyfile(file.name, whole)


def relocate(file: Path, store: Path, shared: bool) -> None:
    """Point every path in a former place of the folder `store` at its present one, all or none.

    A `shared` database may serve other workspaces, so it follows a move but not a copy.
    """
    with closing(sqlite3.connect(file, timeout=30)) as database, database:
        database.execute("BEGIN IMMEDIATE")
        for former in _former_stores(database, shared) - {store}:
            if not shared or _was_moved(database, former, store):
                _rewrite_paths(database, former, store)
        if not shared:
            _protect_from_gc(database, store)


def _former_stores(database: sqlite3.Connection, shared: bool) -> set[Path]:
    """They show in the artifact locations that harlab or MLflow chose. The user's own stay."""
    stores = set()
    for name, location in database.execute("SELECT name, artifact_location FROM experiments"):
        if path := local_path(location):
            root = path.parent if path.name.isdigit() else path  # MLflow appends an id by default.
            is_ours = root.parent.name == MLFLOW_STORE.name or name.startswith("harlab")
            if root.name == ARTIFACTS and is_ours:
                stores.add(root.parent)
            elif name == "Default" and root.name == MLFLOW_STORE.name and not shared:
                stores.add(root)
    return stores


def _was_moved(database: sqlite3.Connection, former: Path, store: Path) -> bool:
    if (former / ARTIFACTS).exists():
        return False
    rows = database.execute("SELECT artifact_uri FROM runs")
    return any((path := _moved(uri, former, store)) and path.exists() for (uri,) in rows)


def _rewrite_paths(database: sqlite3.Connection, former: Path, store: Path) -> None:
    for table, column in _PATH_COLUMNS:
        for row, location in database.execute(f"SELECT rowid, {column} FROM {table}").fetchall():
            if path := _moved(location, former, store):
                update = f"UPDATE {table} SET {column} = ? WHERE rowid = ?"
                database.execute(update, (path.as_uri(), row))
                if (table, column) in _COLLECTED:
                    # Other programs may have written to the former place since the move.
                    copy_missing(former / path.relative_to(store), path)


def _moved(location: str | None, former: Path, store: Path) -> Path | None:
    path = local_path(location)
    return store / path.relative_to(former) if path and path.is_relative_to(former) else None


def _protect_from_gc(database: sqlite3.Connection, store: Path) -> None:
    """Give deleted rows paths relative to the workspace, so that gc in a copy stays in the copy.

    Triggers do it, as no harlab command need run between a copy, a deletion and `mlflow gc`.
    Other rows keep absolute paths, which open from any folder.
    """
    absolute, relative = f"{store.as_uri()}/", f"{MLFLOW_STORE}/"  # A URI holds no quote.
    existing = {sql for (sql,) in database.execute("SELECT sql FROM sqlite_master")}
    for table, column in _COLLECTED:
        for stage, old, new in ("deleted", absolute, relative), ("active", relative, absolute):
            update = (
                f"UPDATE {table} SET {column} = '{new}' || substr({column}, {len(old) + 1}) "
                f"WHERE lifecycle_stage = '{stage}' AND instr({column}, '{old}') = 1"
            )
            name = f"harlab_{stage}_{table}"
            trigger = (
                f"CREATE TRIGGER {name} AFTER UPDATE OF lifecycle_stage ON {table} "
                f"BEGIN {update} AND rowid = NEW.rowid; END"
            )
            if trigger not in existing:
                for statement in (f"DROP TRIGGER IF EXISTS {name}", trigger, update):
                    database.execute(statement)
