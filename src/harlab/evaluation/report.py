"""The files of `reports/` that the default pipeline owns."""

import json
from pathlib import Path
from typing import Any

import pandas as pd

from harlab.evaluation import figures, tables
from harlab.storage import write_json, write_text
from harlab.windows.window_set import WindowSet

_HEADLINE_METRICS = ["accuracy_mean", "macro_f1_mean", "val_macro_f1_mean", "rotated_accuracy_mean"]


def write_report(
    scored: dict[str, pd.DataFrame],
    windows: WindowSet,
    datasets: dict[str, dict[str, Any]],
    export: dict[str, Any],
    protocol: str,
    folder: Path,
) -> None:
    board = scored["leaderboard"]
    models, leaky = board["model"].tolist(), board.loc[board["leaky"], "model"].tolist()
    for name in ("timelines.csv", "figures/timeline.png"):  # Only continuous data has them.
        (folder / name).unlink(missing_ok=True)
    for name, table in scored.items():
        tables.write_spreadsheet(folder / f"{name}.csv", table)
    for name, count in windows.index["dataset"].value_counts().items():
        datasets[name]["windows"] = int(count)
    write_json(folder / "datasets.json", {"datasets": datasets})
    write_json(folder / "export.json", export)
    # DVC shows every key of these two as a metric, so they carry no format version.
    headline = {"winner": models[0], **board.iloc[0][_HEADLINE_METRICS].astype(float).dropna()}
    by_model = board.set_index("model")["accuracy_mean"].to_dict()
    write_text(folder / "headline.json", json.dumps(headline, indent=2))
    write_text(folder / "metrics.json", json.dumps(headline | {"accuracy": by_model}, indent=2))

    classes = windows.problem.classes
    confusions = scored["confusions"].set_index(["model", "actual", "predicted"])["windows"]
    drawn = {
        "accuracy_latency": figures.latency_figure(board),
        "confusion": figures.confusion_figure(
            confusions[models[0]].unstack().loc[classes, classes]
        ),
        "people": figures.people_figure(scored["per_person"], models),
    }
    if "event_f1_mean" in board:
        pieces = scored["timelines"]
        drawn["timeline"] = figures.timeline_figure(pieces[pieces["model"] == models[0]], classes)
    for name, figure in drawn.items():
        shows_all = name in ("accuracy_latency", "people")
        figures.mark(figure, export["simulated"], bool(leaky) if shows_all else export["leaky"])
        figures.save_figure(figure, folder / "figures" / f"{name}.png")

    page = tables.render(
        Path(__file__).with_name("report.md.jinja"),
        problem=windows.problem,
        people=windows.index["person"].nunique(),
        window_count=len(windows.index),
        protocol=protocol,
        datasets=datasets,
        export=export,
        scores=tables.scores_table(board),
        has_timeline="timeline" in drawn,
        certainty=tables.certainty_table(board),
        by_dataset=tables.pivot_table(scored["per_dataset"], "dataset", "accuracy", models),
        by_class=tables.pivot_table(scored["per_class"], "class", "f1", models),
        cuts=board.set_index("model")["cut"].dropna().to_dict(),
        leaky=leaky,
        over_limits=board.loc[~board["within_limits"] & board["onnx_parity"], "model"].tolist(),
        not_exported=board.set_index("model")["export_fault"].dropna().to_dict(),
    )
    write_text(folder / "README.md", page)
