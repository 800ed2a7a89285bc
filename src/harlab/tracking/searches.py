"""A parent run for each search, with a child for each trial."""

from mlflow.entities import Param

from harlab.results import SearchResult, SearchTrial
from harlab.tracking.runs import PARENT_TAG, RunWriter


def log_trials(writer: RunWriter, trials: SearchResult) -> None:
    """Add the trials that the store lacks, so that a resumed search keeps its parent."""
    client, tags = writer.client, {"search": trials.key, "simulated": str(trials.simulated)}
    logged = writer.search(f"tags.search = '{trials.key}'")
    runs = {run.data.tags["trial"]: run.info for run in logged}
    title = f"{trials.model} search{' (simulated)' if trials.simulated else ''}"

    def run_of(trial: str, name: str, more: dict[str, str]) -> str:
        if trial in runs:
            return runs[trial].run_id
        own = tags | more | {"trial": trial, "mlflow.source.name": "harlab"}
        return client.create_run(writer.experiment.experiment_id, None, own, name).info.run_id

    def finish(run: str, tried: SearchTrial, step: int = 0) -> None:
        if tried.val_macro_f1 is not None:
            client.log_metric(run, "val_macro_f1", tried.val_macro_f1, step=step)
        client.set_terminated(run, "FAILED" if tried.fault else "FINISHED")

    parent = run_of("all", title, {"level": "search"})
    for tried in trials.tried:
        number = str(tried.number)
        if number not in runs or runs[number].status == "RUNNING":
            about = {"level": "trial", PARENT_TAG: parent, "fault": tried.fault}
            child = run_of(number, f"{title}, trial {number}", about)
            client.log_batch(child, params=[Param(k, str(v)) for k, v in tried.settings.items()])
            client.log_metric(child, "fit_seconds", tried.fit_seconds)
            finish(child, tried)
    client.set_tag(parent, "best_trial", trials.best.number)
    finish(parent, trials.best, len(trials.tried))
