"""A store that an earlier MLflow made."""

import re
import shlex
from pathlib import Path

import mlflow.store.db_migrations
import pytest
from alembic import command
from alembic.config import Config

from harlab.errors import HarlabError
from harlab.tracking.store import PIPELINE, log


@pytest.mark.slow
def test_the_command_that_migrates_it_is_given_and_works(logged, winner, tmp_path):
    logged.folder = logged.folder.rename(tmp_path / "old work")  # MLflow checks an address once.
    database = logged / "mlruns/mlflow.db"
    config = Config()
    config.set_main_option("script_location", str(Path(mlflow.store.db_migrations.__file__).parent))
    config.set_main_option("sqlalchemy.url", f"sqlite:///{database}")
    command.downgrade(config, "-1")
    with pytest.raises(HarlabError, match=f"Back up {database}") as error:
        log(winner(), PIPELINE)
    logged.run(*shlex.split(re.search("`(mlflow db upgrade .*?)`", str(error.value))[1]))
    log(winner(), PIPELINE)
    assert len(logged.runs()) == 3
