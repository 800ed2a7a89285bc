"""Tables as people read them: per cent, rounded, in Markdown that also reads well in a terminal."""

from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from harlab.evaluation.leaderboard import LEAST_P


def render(template: Path, **values: Any) -> str:
    environment = jinja2.Environment(
        undefined=jinja2.StrictUndefined, trim_blocks=True, keep_trailing_newline=True
    )
    environment.filters["percent"] = lambda share, digits=1: f"{100 * share:.{digits}f}"
    return environment.from_string(template.read_text("utf-8")).render(**values)


def markdown(table: pd.DataFrame) -> str:
    alignment = ["left", *["right"] * (len(table.columns) - 1)]
    return table.to_markdown(index=False, disable_numparse=True, colalign=alignment)


def percent(values: pd.Series, digits: int = 1, sign: str = "") -> pd.Series:
    return values.map(lambda value: f"{100 * value:{sign}.{digits}f}")


def scores_table(board: pd.DataFrame) -> str:
    spread = (" ± " + percent(board["accuracy_std"])).where(board["accuracy_std"].notna(), "")
    return markdown(
        pd.DataFrame(
            {
                "Model": board["model"] + board["leaky"].map({True: " (leaky)", False: ""}),
                "Validation macro-F1": percent(board["val_macro_f1_mean"]),
                "Accuracy": percent(board["accuracy_mean"]) + spread,
                "Macro-F1": percent(board["macro_f1_mean"]),
                "Rotated": percent(board["rotated_accuracy_mean"]),
                "ONNX KB": board["onnx_kb"].map("{:,.0f}".format),
                "Fit s": board["fit_seconds"].map("{:.1f}".format),
            }
        )
    )


def certainty_table(board: pd.DataFrame) -> str:
    def interval(name: str, sign: str = "") -> pd.Series:
        low, high = (percent(board[f"{name}_{end}"], sign=sign) for end in ("low", "high"))
        return " [" + low + ", " + high + "]"

    versus = percent(board["vs_winner"], sign="+") + interval("vs_winner", "+")
    people = board["vs_winner_wins"].astype(str) + " : " + board["vs_winner_losses"].astype(str)
    is_other = board["model"] != board["model"].iloc[0]
    return markdown(
        pd.DataFrame(
            {
                "Model": board["model"],
                "Pooled accuracy": percent(board["accuracy_pooled"]) + interval("accuracy"),
                "Against the winner": versus.where(is_other, ""),
                "p": board["vs_winner_p"].map(_p_value).where(is_other, ""),
                "People won : lost": people.where(is_other, ""),
                "Parameters": board["parameters"].map("{:,}".format),
                "Latency ms": board["latency_ms"].map("{:.3f}".format),
                "ONNX agrees": board["onnx_parity"].map({True: "yes", False: "NO"}),
            }
        )
    )


def pivot_table(long: pd.DataFrame, across: str, value: str, models: list[str]) -> str:
    wide = long.pivot_table(value, "model", across, sort=False).loc[models].apply(percent)
    return markdown(wide.reset_index(names="Model"))


def _p_value(p: float) -> str:
    return f"< {LEAST_P:.4f}" if round(p, 4) <= round(LEAST_P, 4) else f"{p:.4f}"
