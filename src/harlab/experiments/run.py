"""One experiment, from its config to its result folder."""

from pathlib import Path

from harlab.config.origin import rivals_of
from harlab.config.schema import Experiment
from harlab.jobs.run import provide, run
from harlab.results import RESULT_FILE, Result
from harlab.stages.graph import training
from harlab.tracking.store import Destination, try_to_log
from harlab.training.parallel import run_seeds


def run_experiment(
    experiment: Experiment, folder: Path, name: str, destination: Destination | None = None
) -> Result:
    """Prepare what is not at hand, train every seed into `folder`, and log to `destination`.

    A fine-tuned model's rivals are trained beside it.
    """
    jobs = [training(experiment, name, folder)] + [
        training(each, f"{name}: {rival}", folder.with_name(f"{folder.name}.{rival}"))
        for rival, each in rivals_of(experiment).items()
    ]
    if len(jobs) == 1:
        run(jobs[0])
    else:
        jobs = [job.with_inputs(provide) for job in jobs]
        workers = experiment.workers if experiment.trainer.get("accelerator") == "cpu" else 1
        run_seeds(lambda number: run(jobs[number]), range(len(jobs)), workers)
    result = Result.load(folder)
    if destination:
        for each in [result, *rival_results(folder).values()]:
            try_to_log(each, destination)
    return result


def rival_results(folder: Path) -> dict[str, Result]:
    files = sorted(folder.parent.glob(f"{folder.name}.*/{RESULT_FILE}"), reverse=True)
    return {file.parent.suffix[1:]: Result.load(file.parent) for file in files}
