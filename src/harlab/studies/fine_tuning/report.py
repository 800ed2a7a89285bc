"""Write the fine-tuning study's table and figure."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from harlab.evaluation.figures import ACCENT, INK, save_figure
from harlab.storage import write_csv
from harlab.studies.fine_tuning.case import FINE_TUNED, SAME

_KEYS = ["case", "people", "method", "seed"]
_COLOURS = {FINE_TUNED: INK, "untouched": "0.55", "from_nothing": ACCENT}


def build(folder: Path, cases: dict[str, Path]) -> None:
    table = pd.concat(_of_case(path).assign(case=name) for name, path in cases.items())
    table = table.set_index(_KEYS).reset_index()
    write_csv(folder / "fine_tuning.csv", table)
    save_figure(_figure(table), folder / "figures" / "fine_tuning.png")


def _of_case(folder: Path) -> pd.DataFrame:
    rows = pd.concat(pd.read_csv(file, dtype={"people": str}) for file in folder.glob("*.csv"))
    return rows.sort_values(["training_people", *_KEYS[1:]])


def _figure(table: pd.DataFrame) -> Figure:
    strangers = table[table["people"] != SAME].assign(errors=lambda rows: 1 - rows["accuracy"])
    cases = strangers.groupby("case", sort=False)
    figure = Figure(figsize=(3 * len(cases) + 0.5, 3.4), dpi=110, layout="constrained")
    for axes, (case, rows) in zip(
        figure.subplots(1, len(cases), squeeze=False)[0], cases, strict=True
    ):
        for method, colour in _COLOURS.items():
            errors = rows[rows["method"] == method].groupby("training_people")["errors"]
            places = errors.mean().index.astype(str)
            axes.plot(places, errors.mean(), "o-", color=colour, label=method.replace("_", " "))
            axes.fill_between(places, errors.min(), errors.max(), color=colour, alpha=0.15, lw=0)
        axes.set(title=case.replace("_", " "), xlabel="People trained on", ylim=(0, None))
        axes.yaxis.set_major_formatter(PercentFormatter(1, 1))
        axes.spines[["top", "right"]].set_visible(False)
    figure.axes[0].set(ylabel="Errors on other people")
    legend = figure.axes[0].get_legend_handles_labels()
    figure.legend(*legend, loc="outside upper center", ncols=3, frameon=False)
    return figure
