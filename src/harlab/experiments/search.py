"""Search a model's settings with Optuna. A trial is given the first seed's training and
validation people, and nothing of its test people.
"""

import contextlib
import io
import json
import os
import time
from dataclasses import asdict, dataclass
from functools import cached_property, partial
from pathlib import Path

import joblib
import numpy as np
import optuna
import yaml
from optuna.storages.journal import JournalFileBackend, JournalFileOpenLock, JournalStorage
from optuna.trial import TrialState

from harlab.errors import HarlabError
from harlab.evaluation.metrics import score
from harlab.experiments import cache
from harlab.experiments.preparation import Preparation
from harlab.experiments.run import training_of
from harlab.experiments.spaces import Space, with_settings
from harlab.export.seen import SEEN, Records, records_of, seen_by_settings
from harlab.pipeline import dependencies, settings
from harlab.pipeline.fits import build_learner
from harlab.pipeline.parallel import run_in_parallel
from harlab.pipeline.schema import Experiment
from harlab.results import SearchResult, SearchTrial
from harlab.storage import short_digest
from harlab.training.examples import Fold
from harlab.training.learner import Fitted
from harlab.windows.splits import Splits
from harlab.windows.window_set import WindowSet

_JOURNAL = "optuna.log"
_DEFAULT, _TRIED = "own_settings", "tried"
_RANDOM_TRIALS = 5


@dataclass(frozen=True)
class Search:
    """It ends after `minutes` of processor time in its trials, or after `most_trials`."""

    experiment: Experiment
    space: Space
    minutes: float
    most_trials: int | None = None

    @cached_property
    def key(self) -> str:
        """It leaves out the limits, so that a search can be given more time."""
        choices = dependencies.outside_of({"choices": self.space.choices()})
        scoring = dependencies.source_digest("evaluate"), optuna.__version__
        training = settings.fingerprint(self.experiment)
        return short_digest(training, self.space.settings, choices, scoring)

    def run(self, folder: Path) -> SearchResult:
        """Go on from the trials that the folder holds."""
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        splits = Splits.load(self._data.splits)
        seed = splits.seeds[0]
        fold = training_of(self.experiment, "search", self._data).pool.fold(splits.of(seed))
        on_cpu = self.experiment.trainer.get("accelerator") == "cpu"
        workers = (self.experiment.workers or joblib.cpu_count()) if on_cpu else 1
        with cache.lock(folder / "search"):
            _recover(folder)
            run_in_parallel(partial(self._work, folder, fold, seed), range(workers), workers)
            simulated = any(each["simulated"] for each in self._data.sources.values())
            model, tried = self.experiment.choices["model"], _tried(_open(folder))
            trials = SearchResult(model, self.key, seed, simulated, tried)
            trials.save(folder)
        return trials

    @cached_property
    def _data(self) -> Preparation:
        return Preparation(self.experiment)

    def _seen(self, seed: int) -> Records:
        """Its training and validation people, and those of any search that it began from."""
        windows, split = WindowSet.load(self._data.windows), Splits.load(self._data.splits).of(seed)
        rows = np.union1d(split.train, split.validation)
        earlier = seen_by_settings(self.experiment.model, self.experiment.choices["model"])
        return earlier | records_of(windows, rows, self._data.sources, by_search=True)

    def _work(self, folder: Path, fold: Fold, seed: int, worker: int) -> None:
        # The seed includes the number of trials, so that a resumed search tries new values.
        state = np.random.SeedSequence([seed, worker, len(_open(folder).trials)]).generate_state(1)
        sampler = optuna.samplers.TPESampler(n_startup_trials=_RANDOM_TRIALS, seed=int(state[0]))
        study = _open(folder, sampler)
        while self._goes_on(study):
            trial = study.ask()
            tried = self._try(trial, fold, seed)
            trial.set_user_attr(_TRIED, asdict(tried))
            study.tell(trial, tried.val_macro_f1, TrialState.FAIL if tried.fault else None)
            outcome = tried.fault or f"validation macro-F1 {100 * (tried.val_macro_f1 or 0):.1f}"
            print(f"  trial {tried.number} ({tried.fit_seconds:.0f} s): {outcome}", flush=True)

    def _goes_on(self, study: optuna.Study) -> bool:
        tried = _tried(study)
        running = len(study.get_trials(states=[TrialState.RUNNING]))
        return bool(study.get_trials(states=[TrialState.WAITING])) or (
            sum(each.fit_seconds for each in tried) < 60 * self.minutes
            and len(tried) + running < (self.most_trials or np.inf)
        )

    def _try(self, trial: optuna.Trial, fold: Fold, seed: int) -> SearchTrial:
        changes = {} if trial.user_attrs.get(_DEFAULT) else self.space.suggest(trial)
        started, macro_f1, fault = time.process_time(), None, ""
        try:
            with contextlib.redirect_stdout(io.StringIO()):
                learner = build_learner(settings.train(with_settings(self.experiment, changes)))
                fitted = learner.fit(fold, seed, self.experiment.trainer)
            macro_f1 = _validation_score(fitted, fold)
        except HarlabError as error:
            if not changes:
                raise
            fault = str(error)
        return SearchTrial(trial.number, changes, macro_f1, time.process_time() - started, fault)

    def config_of(self, trials: SearchResult, unchanged: Experiment) -> str:
        """A file for `conf/model/` with the best settings. `unchanged` has the model's own."""
        best = with_settings(self.experiment, trials.best.settings).model
        changed = {key: value for key, value in best.items() if value != unchanged.model.get(key)}
        changed.pop(SEEN, None)
        # As JSON, whose quotes keep a subject such as 1e3 from being read as a number.
        seen = json.dumps(self._seen(trials.seed), ensure_ascii=False)
        return (
            f"# The best of {len(trials.tried)} trials, by the validation people of seed "
            f"{trials.seed}.\ndefaults: [{trials.model}, _self_]\n"
            f"{yaml.safe_dump(changed, sort_keys=False) if changed else ''}"
            "# The people whom the search used. A score on any of them is leaky.\n"
            f"{SEEN}: {seen}\n"
        )


def _validation_score(fitted: Fitted, fold: Fold) -> float:
    people = fold.validation
    predicted = fitted.predict(people.windows(np.arange(len(people)))).argmax(1)
    return score(people.index.assign(predicted=predicted))["macro_f1"]


def _open(folder: Path, sampler: optuna.samplers.BaseSampler | None = None) -> optuna.Study:
    journal = str(folder / _JOURNAL)
    storage = JournalStorage(JournalFileBackend(journal, JournalFileOpenLock(journal)))
    return optuna.create_study(
        storage=storage,
        sampler=sampler,
        study_name="search",
        direction="maximize",
        load_if_exists=True,
    )


def _drop_broken_lines(journal: Path) -> None:
    """A full disk leaves half a line, and Optuna can read nothing that is added after that."""
    content, whole = journal.read_bytes() if journal.exists() else b"", 0
    with contextlib.suppress(ValueError):
        for line in content.split(b"\n")[:-1]:
            json.loads(line)
            whole += len(line) + 1
    if whole < len(content):
        os.truncate(journal, whole)


def _recover(folder: Path) -> None:
    """Give up the trials that a stop cut short, and see that the model's own settings are tried."""
    (folder / f"{_JOURNAL}.lock").unlink(missing_ok=True)  # Optuna would wait for a dead process.
    _drop_broken_lines(folder / _JOURNAL)
    study = _open(folder)
    for trial in study.get_trials(states=[TrialState.RUNNING]):
        study.tell(trial.number, state=TrialState.FAIL)
    states = [TrialState.COMPLETE, TrialState.WAITING]
    if not any(each.user_attrs.get(_DEFAULT) for each in study.get_trials(states=states)):
        study.enqueue_trial({}, {_DEFAULT: True})


def _tried(study: optuna.Study) -> list[SearchTrial]:
    ended = study.get_trials(states=[TrialState.COMPLETE, TrialState.FAIL])
    return [SearchTrial(**each.user_attrs[_TRIED]) for each in ended if _TRIED in each.user_attrs]
