"""Bring the files of an earlier release's workspace to today's form, and lose none of them."""

import json
import re
import sys
from pathlib import Path

import yaml

from harlab.paths import CONF, PARAMS, PIPELINE_FILE, REPORTS, STUDIES
from harlab.pipeline.files import read_yaml
from harlab.pipeline.migration import migrate_files
from harlab.storage import text_digest, write_csv, write_text

_FORMER_STUDIES = ("ablation", "fine_tuning", "open_terms", "recipes", "search", "size")
_FORMER_KEYS = ("baseline", "variants", "every_variant", "unseen_in_variants")
_OUR_COMMAND = re.compile(r"harlab\.(stages|studies)")
_IGNORED = "/studies/*/predictions/*.parquet"
# The SHA-256 of released configs that are renewed unless edited. A model's file is not among them,
# as renewing it would change the user's results.
_OUTDATED = {
    "experiment/open_terms": "cdea2c542961dcb888c6b5c0775104f3f90edcd7afd9deac2d3af5b46c5230ec",
    "search/random_forest": "ff2054ee6d9931edc42e558068094e5c193d0863923c6989aa8e179188059483",
    "task/labels": "9c7a49bdde1ad2cff8829386b3dc07b93dcfd5e7a84a15cc831bf69a15eff471",
}


def replace_pipeline(file: Path, current: str) -> None:
    """Write today's dvc.yaml, with the stages that the user added to the old one."""
    stages = read_yaml(file).get("stages", {})
    own = {name: each for name, each in stages.items() if not _OUR_COMMAND.search(str(each))}
    added = yaml.safe_dump({"stages": own}, sort_keys=False).removeprefix("stages:") if own else ""
    _keep(file)
    write_text(file, current + added)
    file.with_name("plan.lock").unlink(missing_ok=True)


def upgrade_settings(workspace: Path) -> None:
    _remove_outdated(workspace / CONF)
    studies = workspace / STUDIES
    for folder in (workspace / CONF, studies):
        migrate_files(folder)
    # Each study once had a pipeline of its own.
    for file in sorted(studies.glob(f"*/{PIPELINE_FILE}")):
        if _OUR_COMMAND.search(file.read_text("utf-8")):
            _keep(file)
            for name in ("dvc.lock", "plan.lock", file.name):
                file.with_name(name).unlink(missing_ok=True)
    shipped = studies / "shipped_model" / PARAMS
    if (placements := studies / "placements" / PARAMS).exists() and not shipped.exists():
        write_text(shipped, placements.read_text("utf-8"))
    for file in filter(Path.exists, [shipped, studies / "energy" / PARAMS]):
        _rewrite(file, {k: v for k, v in read_yaml(file).items() if k not in _FORMER_KEYS})
    if (file := studies / PARAMS).exists():
        kept = [name for name in read_yaml(file)["studies"] if name not in _FORMER_STUDIES]
        _rewrite(file, read_yaml(file) | {"studies": kept})
    if (file := workspace / ".gitignore").exists() and _IGNORED not in file.read_text("utf-8"):
        write_text(file, f"{file.read_text('utf-8').rstrip()}\n{_IGNORED}\n")
    for counts in (workspace / REPORTS / "counts/replication", studies / "replication/counts"):
        _gather_counts(counts, studies / "replication/predictions/counts.csv")


def _remove_outdated(conf: Path) -> None:
    """Today's versions then take their place, as for any missing config."""
    for name, released in _OUTDATED.items():
        if (file := conf / f"{name}.yaml").exists() and text_digest(file) == released:
            file.unlink()


def _rewrite(file: Path, settings: dict) -> None:
    if settings != read_yaml(file):
        _keep(file)
        write_text(file, yaml.safe_dump(settings, sort_keys=False))


def _keep(file: Path) -> None:
    write_text(kept := file.with_name(f"{file.name}.old"), file.read_text("utf-8"))
    print(f"harlab: {file} is outdated; it is kept as {kept.name}", file=sys.stderr)


def _gather_counts(folder: Path, table: Path) -> None:
    """The replication's counts were once three files for each training."""
    abouts = sorted(folder.rglob("about.json"))
    if table.exists() or not abouts:
        return
    import pandas as pd

    parts = []
    for about in abouts:
        note = pd.DataFrame({"about": [json.dumps(json.loads(about.read_text("utf-8")))]})
        counts = [pd.read_csv(about.with_name(f"{n}.csv"), dtype=str) for n in ("people", "labels")]
        fit = about.parent.relative_to(folder).as_posix()
        parts += [each.assign(fit=fit) for each in (note, *counts)]
    write_csv(table, pd.concat(parts).rename(columns=lambda name: name.replace("right", "correct")))
