"""One model's search, and the counts of its own settings and of the best that were found."""

from pathlib import Path
from typing import Any

from harlab.config.schema import Experiment
from harlab.config.spaces import Space, with_settings
from harlab.experiments.fits import job_of
from harlab.experiments.search import Search
from harlab.jobs.job import Job
from harlab.stages.paths import STUDY_DATA
from harlab.storage import write_text
from harlab.studies import counting

OWN, SEARCHED = "own", "searched"


def build(
    folder: Path, experiment: dict[str, Any], space: dict[str, Any], minutes: float, own: Job
) -> None:
    plain = Experiment.checked(experiment)
    search, model = Search(plain, Space.checked(space), minutes), plain.choices["model"]
    data = STUDY_DATA / "search" / model
    trials = search.run(data / search.key)
    trials.save(folder)
    write_text(folder / f"{model}_searched.yaml", search.config_of(trials, plain))
    jobs = {OWN: own, SEARCHED: job_of(with_settings(plain, trials.best.settings))}
    named = {
        name: job.model_copy(
            update={"output": data / name, "settings": job.settings | {"name": f"{model} {name}"}}
        )
        for name, job in jobs.items()
    }
    counting.build(folder, named)
