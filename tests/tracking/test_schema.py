"""A store that an earlier MLflow made."""

import re
import shlex
from pathlib import Path

import mlflow.store.db_migrations
import pytest
from alembic import command
from alembic.config import Config


@pytest.mark.slow
def test_the_command_that_migrates_it_is_given_and_works(workspace):
    database = workspace / "mlruns/mlflow.db"
    config = Config()
    config.set_main_option("script_location", str(Path(mlflow.store.db_migrations.__file__).parent))
    config.set_main_option("sqlalchemy.url", f"sqlite:///{database}")
    command.downgrade(config, "-1")
    (line,) = workspace.run("harlab", "track", fails=True).strip().splitlines()
    assert f"Back up {database}" in line
    workspace.run(*shlex.split(re.search("`(mlflow db upgrade .*?)`", line)[1]))
    assert "MLflow has all" in workspace.run("harlab", "track")
