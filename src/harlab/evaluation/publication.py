"""A comparison's tables and figures, in the forms that a paper takes."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from harlab.errors import HarlabError
from harlab.evaluation import figures, metrics, scores
from harlab.evaluation.estimates import Comparison
from harlab.evaluation.tables import formatted, latex, markdown, p_value, percent, with_interval
from harlab.results import file_names
from harlab.storage import read_json, write_csv, write_json, write_text

FIGURE_FORMATS = ("pdf", "svg", "png")
_RECORD_FILE = "comparison.json"


def write_comparison(comparison: Comparison, folder: Path, figure_format: str) -> None:
    """Replace an earlier comparison's files in the folder, and leave all others."""
    if figure_format not in FIGURE_FORMATS:
        raise HarlabError(f"figures takes one of {', '.join(FIGURE_FORMATS)}, not {figure_format}")
    earlier, written = [], []
    with suppress(HarlabError, KeyError):
        earlier = read_json(folder / _RECORD_FILE)["files"]
    for stem, (numbers, shown, caption) in _tables(comparison).items():
        write_csv(folder / f"{stem}.csv", numbers)
        write_text(folder / f"{stem}.md", f"{markdown(shown)}\n\n{caption}\n")
        write_text(folder / f"{stem}.tex", latex(shown, caption, f"tab:{stem}"))
        written += [f"{stem}.{suffix}" for suffix in ("csv", "md", "tex")]
    for stem, figure in _figures(comparison):
        figures.mark(figure, comparison.table["simulated"].any(), comparison.table["leaky"].any())
        figures.save_figure(figure, folder / f"{stem}.{figure_format}")
        written.append(f"{stem}.{figure_format}")
    keys = {name: result.key for name, result in comparison.pairing.results.items()}
    write_json(folder / _RECORD_FILE, {**comparison.table.attrs, "results": keys, "files": written})
    for file in list(folder.iterdir()):
        if file.name in earlier and file.name not in written:
            file.unlink()


def models_table(comparison: Comparison) -> pd.DataFrame:
    """The table as it is printed."""
    table = comparison.table
    shown = {metrics.TITLES[name]: with_interval(table, name) for name in comparison.shown_metrics}
    won, lost = (formatted(table[f"people_{each}"], ".0f") for each in ("won", "lost"))
    tests = {
        "Difference": with_interval(table, "difference", "+"),
        "p": table["p"].map(p_value, na_action="ignore"),
        "Won : lost": won + " : " + lost,
    }
    if len(table) > 1:
        shown |= {title: cells.where(table.index > 0, "") for title, cells in tests.items()}
    return pd.DataFrame({"Model": table["model"], **shown})


def _tables(comparison: Comparison) -> dict[str, tuple[pd.DataFrame, pd.DataFrame, str]]:
    """Each table's numbers, its printed form and its caption."""
    models, classes = comparison.table["model"], comparison.pairing.classes
    by_class, by_person = comparison.per_class, comparison.per_person[models]
    f1 = by_class.pivot_table("f1", "class", "model", dropna=False).loc[classes, models]
    long = by_person.stack().rename_axis(["person", "model"]).reset_index(name=comparison.metric)
    ending = "in per cent."
    if comparison.table["simulated"].any():
        ending += " The recordings are simulated."

    def shown(wide: pd.DataFrame, title: str) -> pd.DataFrame:
        return wide.apply(percent).reset_index(names=title, allow_duplicates=True)

    title = metrics.TITLES[comparison.metric]
    return {
        "models": (comparison.table, models_table(comparison), comparison.method),
        "classes": (by_class, shown(f1, "Class"), f"F1 of each class, {ending}"),
        "people": (long, shown(by_person, "Person"), f"{title} for each test person, {ending}"),
    }


def _figures(comparison: Comparison) -> Iterator[tuple[str, Figure]]:
    pairing = comparison.pairing
    if len(pairing.results) > 1:
        title = metrics.TITLES[comparison.metric]
        yield "people", figures.paired_figure(comparison.per_person, comparison.baseline, title)
    if len(curves := scores.stacked(scores.curves, list(pairing.results.values()))):
        yield "curves", figures.curves_figure(curves)
    for name, stem in file_names(list(pairing.results)).items():
        counts = metrics.confusion(pairing.predictions[name], pairing.classes)
        yield f"confusion_{stem}", figures.confusion_figure(counts)
