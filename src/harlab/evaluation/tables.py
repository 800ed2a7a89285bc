"""Tables as people read them: per cent, rounded, in Markdown that also reads well in a terminal."""

import math
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

_MOST_NAMED = 12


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


def protocol_sentence(
    protocol: str, seeds: list[int], folds: int | None, tested: pd.Series, people: int | None
) -> str:
    """How much of the protocol was run and who was tested, by name if they are few."""
    done, names = len({seed % folds for seed in seeds} if folds else seeds), sorted(set(tested))
    is_partial = done < (folds or 0)
    run = f"{done} of its {folds} folds" if is_partial else f"{done} fold{'s' * (done > 1)}"
    count = f"{len(names)} of {people}" if people else len(names)
    who = f" ({', '.join(names)})" if len(names) <= _MOST_NAMED else ""
    advice = " Set `seeds` to `all` to run every fold." if is_partial else ""
    return f"Protocol `{protocol}`, {run}: {count} people were tested{who}.{advice}"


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
    wide = long.pivot_table(value, "model", across, sort=False, dropna=False).loc[models]
    wide = wide.apply(percent).where(wide.notna(), "no windows")
    return markdown(wide.reset_index(names="Model"))


def _p_value(p: float) -> str:
    """Rounded up, so that it never looks smaller than it is."""
    return f"{math.ceil(round(p * 10_000, 6)) / 10_000:.4f}"
