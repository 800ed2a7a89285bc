"""Run the pipeline of a released workspace as it is, and bring the workspace to today's form."""

import sys
from pathlib import Path

import yaml

from harlab.paths import PARAMS, PIPELINE_FILE, REPORTS, STUDIES
from harlab.pipeline.jobs import Job
from harlab.pipeline.plans import LOCK_FILE
from harlab.pipeline.schema import read_yaml
from harlab.results import SEARCH_FILE, SearchResult
from harlab.storage import read_json, text_digest, write_text

# The digest of each dvc.yaml that a release's `harlab init` wrote.
_UNEDITED = """
    7f90fd7e406a8ba6 5e3f6cfbac8a53cb 74a25ae3e2ab81d0 28ea5c46c951f5c2 e8e7d744a9c960b6
    210a2dd7dd47c9f2 21513d6f52e03c52 e3ff9d3efff92e5b f7fc178abaabee74 b2e75838758efca0
    1332b03d50266bf2 b3658d4e799f80a6 a21d97de66237b44 ba756f98fb0254f4 003336ec7f4cad4f
    15eea0108fc54f04 1b6c0a365eb1daf1 0591330f93fb0d4f 2646d7be9f5a9263 3989636aca7d7532
    81719ce367875289 84d7f5134c3bf966 dad2c5a9bbc76ae0 68d25e2f418b4acf 92c1f9089e27447c
"""
_PACKAGE_STAGE = "harlab.stages.package"
_IGNORED = "/studies/*/predictions/*.parquet"


def stages_for(pipeline: Path, jobs: dict[str, Job]) -> dict[str, Job]:
    """In a released dvc.yaml there is no stage `package`, and `train` does its work too."""
    if _PACKAGE_STAGE in pipeline.read_text("utf-8"):
        return jobs
    return {name.replace("package@", "train@"): job for name, job in jobs.items()}


def upgrade_pipeline(file: Path, current: str) -> None:
    """Replace the file with `current`, unless that would lose an edit of the user's."""
    if text_digest(file) in _UNEDITED:
        write_text(file, current)
    elif _PACKAGE_STAGE in current and _PACKAGE_STAGE not in file.read_text("utf-8"):
        write_text(offer := file.with_name(f"{file.name}.new"), current)
        _say(f"{file} has your edits, so it is kept; carry them over to {offer}, and use that")


def upgrade_studies(workspace: Path, template: Path) -> None:
    """Each study once had a pipeline of its own, and a folder of counts for each training."""
    studies = workspace / STUDIES
    for file in sorted(studies.glob(f"*/{PIPELINE_FILE}")):
        if "harlab.studies" not in file.read_text("utf-8"):  # The user's own pipeline.
            continue
        if text_digest(file) not in _UNEDITED:
            write_text(kept := file.with_name(f"{file.name}.old"), file.read_text("utf-8"))
            _say(f"all studies now run from {studies / PIPELINE_FILE}; your edits are in {kept}")
        for name in ("dvc.lock", LOCK_FILE, file.name):
            file.with_name(name).unlink(missing_ok=True)
    _upgrade_settings(studies, template / STUDIES)
    if (file := workspace / ".gitignore").exists() and _IGNORED not in file.read_text("utf-8"):
        write_text(file, f"{file.read_text('utf-8').rstrip()}\n{_IGNORED}\n")
    for study in ("recipes", "replication", "search"):
        for counts in (workspace / REPORTS / "counts" / study, studies / study / "counts"):
            if any(counts.rglob("about.json")):
                _gather_counts(counts, studies / study / "predictions")
    for old in (workspace / REPORTS / "counts", *studies.glob("*")):
        for folder in sorted(filter(Path.is_dir, [old, *old.rglob("*")]), reverse=True):
            if not any(folder.iterdir()):
                folder.rmdir()


def _upgrade_settings(studies: Path, template: Path) -> None:
    """`placements` is now `shipped_model`, and its variants are those of `ablation`."""

    def write(study: str, settings: dict) -> None:
        usual = template / study / PARAMS  # It has the comments.
        own = yaml.safe_dump(settings, sort_keys=False)
        write_text(
            studies / study / PARAMS,
            usual.read_text("utf-8") if settings == read_yaml(usual) else own,
        )

    if (old := studies / "placements" / PARAMS).exists():
        shipped, file = read_yaml(old), studies / "ablation" / PARAMS
        variants = {"common": shipped.pop("every_variant"), "variants": shipped.pop("variants")}
        moved = {"shipped_model": variants, "unseen": shipped.pop("unseen_in_variants")}
        write("ablation", (read_yaml(file) if file.exists() else {}) | moved)
        write("shipped_model", shipped)
        for model in old.parent.glob("*.onnx"):
            model.replace(studies / "shipped_model" / model.name)
        old.unlink()
    if (file := studies / "fine_tuning" / PARAMS).exists():
        text = file.read_text("utf-8")
        write_text(file, text.replace("=data/studies/fine_tuning/origin/seed_0", "=study"))


def _gather_counts(old: Path, new: Path) -> None:
    # They import the training stack, which takes seconds.
    import pandas as pd

    from harlab.studies.search import save_trials
    from harlab.studies.shared.counts import COUNTS_FILE, Counts, save_counts

    def table(file: Path) -> pd.DataFrame:
        rows = pd.read_csv(file, dtype={"dataset": str, "label": str, "person": str})
        return rows.rename(columns=lambda name: name.replace("right", "correct"))

    if (new / COUNTS_FILE).exists():
        return
    folders = sorted(file.parent for file in old.rglob("about.json"))
    if searches := sorted(old.glob(f"*/{SEARCH_FILE}")):
        save_trials(new, [SearchResult.load(file.parent) for file in searches])
    counts = {
        each.relative_to(old).as_posix(): Counts(
            table(each / "labels.csv"), table(each / "people.csv"), read_json(each / "about.json")
        )
        for each in folders
    }
    save_counts(new, counts)
    for file in (
        each / name for each in folders for name in ("labels.csv", "people.csv", "about.json")
    ):
        file.unlink()


def _say(message: str) -> None:
    print(f"harlab: {message}", file=sys.stderr)
