"""A comparison's tables and figures, in the forms that a paper takes."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import matplotlib
import pandas as pd
from matplotlib.figure import Figure

from harlab.errors import HarlabError
from harlab.evaluation import costs, figures, metrics, paper_figures, scores, tables
from harlab.evaluation.captions import circumstances
from harlab.evaluation.contents import Comparison
from harlab.evaluation.measures import MEASURES
from harlab.evaluation.paired import PairedTests
from harlab.evaluation.tables import formatted, p_value, percent, with_deviation, with_interval
from harlab.results import file_names
from harlab.storage import read_json, write_json, write_text

FIGURE_FORMATS = ("pdf", "svg", "png")
_RECORD_FILE = "comparison.json"
_PRINTED = ("models", "costs", "shares", "datasets")


class Table(NamedTuple):
    numbers: pd.DataFrame
    shown: pd.DataFrame
    caption: str


def write_comparison(comparison: Comparison, folder: Path, figure_format: str) -> dict[str, Table]:
    """Replace an earlier comparison's files in the folder, and leave all others."""
    if figure_format not in FIGURE_FORMATS:
        raise HarlabError(f"figures takes one of {', '.join(FIGURE_FORMATS)}, not {figure_format}")
    earlier, written, made = [], [], dict(_tables(comparison))
    with suppress(HarlabError, KeyError):
        earlier = read_json(folder / _RECORD_FILE)["files"]
    for stem, (numbers, shown, caption) in made.items():
        tables.write_spreadsheet(folder / f"{stem}.csv", numbers)
        write_text(
            folder / f"{stem}.md", f"{tables.markdown(shown)}\n\n{tables.markdown_text(caption)}\n"
        )
        write_text(folder / f"{stem}.tex", tables.latex(shown, caption, f"tab:{stem}"))
        written += [f"{stem}.{suffix}" for suffix in ("csv", "md", "tex")]
    entries = comparison.entries
    marks = any(each.first.simulated for each in entries), any(each.leaky for each in entries)
    with matplotlib.rc_context(paper_figures.STYLE):
        for stem, figure in _figures(comparison):
            figures.mark(figure, *marks)
            figures.save_figure(figure, folder / f"{stem}.{figure_format}")
            written.append(f"{stem}.{figure_format}")
    keys = {each.name: " ".join(result.key for result in each.results) for each in entries}
    write_json(folder / _RECORD_FILE, {**comparison.facts, "results": keys, "files": written})
    for file in list(folder.iterdir()):
        if file.name in earlier and file.name not in written:
            file.unlink()
    return made


def print_comparison(comparison: Comparison, folder: Path, figure_format: str = "pdf") -> None:
    """Write it, and print its main tables."""
    for stem, table in write_comparison(comparison, folder, figure_format).items():
        if stem in _PRINTED:
            print(f"{tables.markdown(table.shown)}\n\n{table.caption}\n")
    print(f"The tables and figures are in {folder}.", flush=True)


def _tables(comparison: Comparison) -> Iterator[tuple[str, Table]]:
    is_simulated = any(each.first.simulated for each in comparison.entries)
    ending = f"in per cent.{' The recordings are simulated.' if is_simulated else ''}"
    if paired := comparison.paired:
        yield "models", Table(paired.table, _models_table(paired), paired.method)
        yield from _breakdowns(paired, ending)
    yield "costs", _costs_table(comparison, ending)
    if comparison.has_shares:
        yield "shares", _shares_table(comparison)
    if comparison.is_ranked:
        ranking = comparison.ranking
        yield "datasets", Table(ranking.table, ranking.shown, comparison.ranking_method)


def _models_table(paired: PairedTests) -> pd.DataFrame:
    table = paired.table
    shown = {MEASURES[name].title: with_interval(table, name) for name in paired.shown_metrics}
    shown.setdefault(MEASURES["fold_macro_f1"].title, percent(table["fold_macro_f1"]))
    won, lost = (formatted(table[f"people_{each}"], ".0f") for each in ("won", "lost"))
    tests = {
        "Difference": with_interval(table, "difference", "+"),
        "p": table["p"].map(p_value, na_action="ignore"),
        "Won : lost": won + " : " + lost,
    }
    if len(table) > 1:
        shown |= {title: cells.where(table.index > 0, "") for title, cells in tests.items()}
    return pd.DataFrame({"Model": table["model"], **shown})


def _breakdowns(paired: PairedTests, ending: str) -> Iterator[tuple[str, Table]]:
    models, classes = paired.table["model"], paired.classes
    by_class, by_person = paired.per_class, paired.per_person[models]
    f1 = by_class.pivot_table("f1", "class", "model", dropna=False).loc[classes, models]
    long = by_person.stack().rename_axis(["person", "model"]).reset_index(name=paired.metric)

    def shown(wide: pd.DataFrame, title: str) -> pd.DataFrame:
        return wide.apply(percent).reset_index(names=title, allow_duplicates=True)

    yield "classes", Table(by_class, shown(f1, "Class"), f"F1 of each class, {ending}")
    caption = f"{paired.measure.title} for each test person, {ending}"
    yield "people", Table(long, shown(by_person, "Person"), caption)


def _costs_table(comparison: Comparison, ending: str) -> Table:
    measure, table, paired = comparison.measure, comparison.costs.copy(), comparison.paired
    if paired:  # So that the scores are those of the models' table.
        scored = [measure.of_each(each, paired.classes) for each in paired.predictions.values()]
    else:
        scored = [measure.of_each(each.repeats, each.first.classes) for each in comparison.entries]
    table.insert(2, comparison.metric, [each.mean() for each in scored])
    table["leaky"] = [each.leaky for each in comparison.entries]
    cells = table.assign(score=table[comparison.metric], deviation=[each.std() for each in scored])
    shown = {"Model": table.index, measure.title: with_deviation(cells), **tables.cost_cells(table)}
    caption = f"{measure.title} beside cost, {ending} {costs.METHOD}"
    return Table(table, pd.DataFrame(shown), caption)


def _shares_table(comparison: Comparison) -> Table:
    cells, measure = comparison.cells.sort_values("label_share", kind="stable"), comparison.measure
    rows = cells["line"]
    if cells["dataset"].nunique() > 1:
        rows = rows + " on " + cells["dataset"]
    texts = cells.assign(row=rows, text=with_deviation(cells))
    shown = texts.pivot_table("text", "row", "label_share", " / ".join, "–", sort=False)
    shown = shown.rename(columns=lambda share: f"{100 * share:g}%").reset_index(names="Model")
    numbers = cells[["dataset", "line", "label_share", "score", "deviation", "leaky"]]
    sentences = [f"{measure.title} by share of the labels, in per cent.", measure.note]
    caption = " ".join(filter(None, [*sentences, *circumstances(comparison.entries)]))
    return Table(numbers.rename(columns={"line": "model"}), shown, caption)


def _figures(comparison: Comparison) -> Iterator[tuple[str, Figure]]:
    title = comparison.measure.title
    if comparison.is_ranked and (ranking := comparison.ranking).can_be_tested:
        yield "ranks", paper_figures.ranks_figure(ranking.mean_ranks, ranking.critical_difference)
    if comparison.has_shares:
        yield "shares", paper_figures.shares_figure(comparison.cells, title)
    if not (paired := comparison.paired):
        return
    if len(paired.entries) > 1:
        yield "people", paper_figures.paired_figure(paired.per_person, paired.baseline, title)
    curves = {name: scores.curves(entry.first) for name, entry in paired.entries.items()}
    if curves := {name: each for name, each in curves.items() if len(each)}:
        yield "curves", paper_figures.curves_figure(curves)
    for name, stem in file_names(list(paired.entries)).items():
        counts = metrics.confusion(pd.concat(paired.predictions[name]), paired.classes)
        yield f"confusion_{stem}", paper_figures.confusion_figure(counts)
