"""Write the replication study's tables, page and figure."""

import sys
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import StrictUndefined, Template
from matplotlib.figure import Figure

from harlab.evaluation.figures import ACCENT, INK, new_figure, save_figure
from harlab.storage import write_csv, write_text
from harlab.studies.replication import scores
from harlab.studies.replication.study import Study
from harlab.studies.tracking import log_results

_PAGE = Path(__file__).with_name("page.md.jinja")


def build(
    folder: Path, study: dict[str, Any], runs: dict[str, Path], models: dict[str, Path]
) -> None:
    write_report(scores.Tables(Study.checked(study), runs, models), folder)
    log_results("replication")


def write_report(tables: scores.Tables, folder: Path) -> None:
    study, claims, targets = tables.study, tables.claims(), tables.targets()
    write_csv(folder / "replication.csv", claims)
    write_csv(folder / "replication_targets.csv", targets)
    claims["leaky"] = claims["protocol"].str.contains("leaky")
    save_figure(_figure(claims), folder / "figures" / "replication.png")
    lead = claims["same_protocol"] - claims["reported"]
    page = Template(_PAGE.read_text("utf-8"), trim_blocks=True, undefined=StrictUndefined).render(
        claims=claims,
        targets=targets,
        trainings=tables.trainings(),
        tolerance=study.tolerance,
        short=(lead < -study.tolerance).sum(),
        above=(lead > study.tolerance).sum(),
    )
    write_text(folder / "replication.md", page)
    for row in claims[claims["notes"].str.contains(scores.UNEXPLAINED)].itertuples():
        print(
            f"harlab: explain {row.design}, {row.result}: "
            f"{row.same_protocol} against {row.reported} reported",
            file=sys.stderr,
        )


def _figure(claims: pd.DataFrame) -> Figure:
    figure, axes = new_figure(9, 1.2 + 0.27 * len(claims))
    figures = claims[["reported", "same_protocol", "subject_wise"]]
    axes.hlines(claims.index, figures.min(axis=1), figures.max(axis=1), "0.85", zorder=0)
    axes.plot(claims["reported"], claims.index, "k|", markersize=12, label="Reported")
    leaky = claims.loc[claims["leaky"], "same_protocol"]
    axes.plot(leaky, leaky.index, "x", color=ACCENT, label="Ours, random windows (leaky)")
    axes.plot(claims["subject_wise"], claims.index, "o", color=INK, label="Ours, subject-wise")
    axes.set_yticks(claims.index, claims["design"] + ": " + claims["result"], fontsize=9)
    axes.invert_yaxis()
    origin = " on simulated data" if claims["simulated"].any() else ""
    axes.set(xlabel=f"Accuracy{origin}, %. Fused recordings were not simultaneous.")
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    return figure
