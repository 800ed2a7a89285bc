"""One experiment outside `dvc repro`, from its config to its result folder."""

from collections.abc import Iterator
from pathlib import Path

from harlab.evaluation.metrics import is_correct
from harlab.pipeline.fine_tuning import FROM_SCRATCH, ZERO_SHOT, baselines_of
from harlab.pipeline.fits import fits_of, make_fits
from harlab.pipeline.git import WorkingTree
from harlab.pipeline.graph import Preparation, result_job
from harlab.pipeline.jobs import Job, run
from harlab.pipeline.schema import Experiment
from harlab.results import RESULT_FILE, Result
from harlab.runtime import Graph
from harlab.tracking.store import Destination, try_to_log
from harlab.windows.task import Task


def run_experiment(
    experiment: Experiment,
    folder: Path,
    name: str,
    destination: Destination | None = None,
    tree: WorkingTree | None = None,
    isolated: bool = False,
) -> Result:
    """Prepare and train what is not at hand, write the result, and log it to `destination`.

    A fine-tuned model's baselines are written beside it. `tree` is the workspace as it was at
    launch. If training is `isolated`, its death does not end this process.
    """
    tree, jobs = tree or WorkingTree.now(), result_jobs(experiment, folder, name)
    fits = [fit for job in jobs.values() for fit in fits_of(job.input("fits"))]
    make_fits(fits, experiment.workers, isolated=isolated)
    results = write_results(jobs, tree)
    if destination:
        for result in results:
            try_to_log(result, destination)
    return results[0]


def result_jobs(
    experiment: Experiment, folder: Path, name: str, prepared: Preparation | None = None
) -> dict[Path, Job]:
    """The job of the model's result and then of each of its baselines, by their folders."""
    jobs = {folder: result_job(experiment, name, prepared)}
    for baseline, each in baselines_of(experiment).items():
        place = folder.with_name(f"{folder.name}.{baseline}")
        jobs[place] = result_job(each, f"{name}: {baseline}", prepared)
    return jobs


def write_results(jobs: dict[Path, Job], tree: WorkingTree) -> list[Result]:
    # A model's own result comes after its baselines', as it marks the experiment as finished.
    for place, job in reversed(jobs.items()):
        run(job.model_copy(update={"hints": job.hints | {"tree": tree}}), place)
    return [Result.load(place) for place in jobs]


def baseline_results(folder: Path) -> dict[str, Result]:
    files = sorted(folder.parent.glob(f"{folder.name}.*/{RESULT_FILE}"), reverse=True)
    return {file.parent.suffix[1:]: Result.load(file.parent) for file in files}


def fine_tuning_verdict(result: Result) -> Iterator[str]:
    """Lines that say whether fine-tuning helped, and what its score does not show."""
    if len(baselines := baseline_results(result.folder)) < 2:
        return
    tested = result.all_test_predictions()
    own, zero_shot, scratch = map(_errors, (result, baselines[ZERO_SHOT], baselines[FROM_SCRATCH]))
    yield (
        f"Of {len(tested):,} windows held out, {result.name} gets {own:,} wrong, the untouched "
        f"model {zero_shot:,}, and training from nothing {scratch:,}."
    )
    if own >= zero_shot:
        yield "Fine-tuning did not help here."
    info = Graph(result.model_file).info
    seen = {each["sha256"] for each in info.provenance["started_from"].get("datasets", {}).values()}
    if again := [name for name in result.config["dataset"] if result.data_hashes[name] in seen]:
        yield f"The origin was trained on {', '.join(again)} too, so it may have seen them."
    task = Task.of(result.config["task"])
    if task.activities:
        recorded = {task.activity_of(label, "") for label in tested["label"].unique()}
    else:
        recorded = set(tested["target"])
    names = list(task.activities or result.classes)
    if absent := [name for number, name in enumerate(names) if number not in recorded]:
        yield f"With no recordings of {', '.join(absent)}, it may now know those less well."


def _errors(result: Result) -> int:
    return int((~is_correct(result.all_test_predictions())).sum())
