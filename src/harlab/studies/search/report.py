"""Write what each search changed, on people whose scores it never saw."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import pandas as pd

from harlab.conventions import VALIDATION
from harlab.storage import write_csv
from harlab.studies.counts import Counts
from harlab.studies.search.comparison import OWN, SEARCHED
from harlab.studies.tracking import log_results
from harlab.tracking.store import SEARCHES, try_to_log
from harlab.trials import Trials


def build(folder: Path, searches: dict[str, Path]) -> None:
    rows = [row for path in searches.values() for row in _rows(path)]
    write_csv(folder / "search.csv", pd.DataFrame(rows))
    log_results("search")
    for path in searches.values():
        try_to_log(Trials.load(path), SEARCHES)


def _rows(folder: Path) -> Iterator[dict[str, object]]:
    trials = Trials.load(folder)
    counts = {name: _unjudged(Counts.load(folder / name), trials.seed) for name in (OWN, SEARCHED)}
    for name, tried in ((OWN, trials.own), (SEARCHED, trials.best)):
        people = counts[name].accuracy("person")
        lead, by_seed = people - counts[OWN].accuracy("person"), counts[name].accuracy("seed")
        yield {
            "model": trials.model,
            "settings": name,
            "trials": len(trials.tried),
            "minutes": sum(each.fit_seconds for each in trials.tried) / 60,
            "val_macro_f1": tried.val_macro_f1,
            "first_fold_accuracy": by_seed[trials.seed],
            "all_folds_accuracy": by_seed.mean(),
            "people": len(people),
            "people_won": (lead > 0).sum(),
            "people_lost": (lead < 0).sum(),
            "simulated": trials.simulated,
        }


def _unjudged(counts: Counts, seed: int) -> Counts:
    """Without the people by whom the search chose, who are test people under other seeds."""
    rows = counts.people
    judges = rows.loc[(rows["seed"] == seed) & (rows["condition"] == VALIDATION), "person"]
    return replace(counts, people=rows[~rows["person"].isin(judges)])
