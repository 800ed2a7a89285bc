"""Tables as people read them: per cent, rounded, in Markdown that also reads well in a terminal."""

import math
import re
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from pandas.api.types import is_numeric_dtype

from harlab.evaluation.continuous import EVENT_OVERLAP
from harlab.storage import as_text_cell, write_csv

_MOST_NAMED = 12
# pandas' own escaping misses the caption, and <, > and |, which LaTeX prints as other glyphs.
_NAMED = {"\\": "backslash", "~": "asciitilde", "^": "asciicircum", "<": "less", ">": "greater"}
_LATEX = str.maketrans(
    {symbol: rf"\text{name}{{}}" for symbol, name in (_NAMED | {"|": "bar"}).items()}
    | {symbol: f"\\{symbol}" for symbol in "&%$#_{}"}
    | {"±": r"$\pm$", "χ": r"$\chi$", "²": "$^2$"}
)
# What would start markup. An underscore within a word does not, nor a bracket with no address.
_MARKUP = re.compile(r"[\\|`*~$]|(?<!\w)_|(?<=\])\(")


def render(template: Path, **values: Any) -> str:
    environment = jinja2.Environment(
        undefined=jinja2.StrictUndefined, trim_blocks=True, keep_trailing_newline=True
    )
    environment.filters["text"] = markdown_text
    environment.filters["percent"] = lambda share, digits=1: f"{100 * share:.{digits}f}"
    return environment.from_string(template.read_text("utf-8")).render(**values)


def markdown(table: pd.DataFrame) -> str:
    alignment = ["left", *["right"] * (len(table.columns) - 1)]
    table = table.rename(columns=markdown_text).map(markdown_text)
    return table.to_markdown(index=False, disable_numparse=True, colalign=alignment)


def markdown_text(cell: Any) -> Any:
    if not isinstance(cell, str):
        return cell
    escaped = _MARKUP.sub(r"\\\g<0>", " ".join(cell.splitlines()))
    return re.sub(r"&(?=#?\w+;)", "&amp;", escaped).replace("<", "&lt;")


def write_spreadsheet(path: Path, table: pd.DataFrame) -> None:
    """A CSV file for people. harlab must not read it back, as some names gain an apostrophe."""
    safe = table.apply(lambda cells: cells if is_numeric_dtype(cells) else cells.map(as_text_cell))
    write_csv(path, safe.rename(columns=as_text_cell))


def latex(table: pd.DataFrame, caption: str, label: str) -> str:
    """A floating table for the package booktabs. All columns but the first hold numbers."""
    cells = table.rename(columns=_for_latex).map(lambda cell: _for_latex(cell).replace("-", "$-$"))
    # In braces, as a line break would take a leading bracket for its argument.
    cells.iloc[:, 0] = [f"{{{_for_latex(name)}}}" for name in table.iloc[:, 0]]
    style = cells.style.hide()
    style.set_table_styles([{"selector": "footnotesize", "props": r":\setlength{\tabcolsep}{3pt}"}])
    text = style.to_latex(
        column_format="l" + "r" * (len(table.columns) - 1),
        position_float="centering",
        hrules=True,
        caption=_for_latex(caption),
        label=label,
    )
    return "% Needs \\usepackage{booktabs}.\n" + text.replace("–", "--")


def _for_latex(text: str) -> str:
    return text.translate(_LATEX)


def percent(values: pd.Series, digits: int = 1, sign: str = "") -> pd.Series:
    return formatted(100 * values, f"{sign}.{digits}f")


def formatted(values: pd.Series, form: str) -> pd.Series:
    """A missing value is a dash."""
    return values.map(lambda value: "–" if pd.isna(value) else format(value, form))


def with_interval(table: pd.DataFrame, name: str, sign: str = "") -> pd.Series:
    value, low, high = (percent(table[name + end], sign=sign) for end in ("", "_low", "_high"))
    if f"{name}_std" in table:
        value += deviation(table[f"{name}_std"])
    return value + " [" + low + ", " + high + "]"


def deviation(values: pd.Series) -> pd.Series:
    return (" ± " + percent(values)).where(values.notna(), "")


def with_deviation(table: pd.DataFrame) -> pd.Series:
    """From the columns `score`, `deviation` and `leaky`."""
    return percent(table["score"]) + deviation(table["deviation"]) + _leak_marks(table)


def _leak_marks(table: pd.DataFrame) -> pd.Series:
    return table["leaky"].map({True: " (leaky)", False: ""})


def some_of(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")


def protocol_sentence(
    protocol: str, seeds: list[int], folds: int | None, tested: pd.Series, people: int | None
) -> str:
    """How much of the protocol was run and who was tested, by name if they are few."""
    done, names = len({seed % folds for seed in seeds} if folds else seeds), sorted(set(tested))
    is_partial = done < (folds or 0)
    noun = "folds" if done > 1 else "fold"
    run = f"{done} of its {folds} folds" if is_partial else f"{done} {noun}"
    count = f"{len(names)} of {people}" if people else len(names)
    who = f" ({', '.join(names)})" if len(names) <= _MOST_NAMED else ""
    advice = " Set `seeds` to `all` to run every fold." if is_partial else ""
    return f"Protocol `{protocol}`, {run}: {count} people were tested{who}.{advice}"


def scores_table(board: pd.DataFrame) -> str:
    """Its scores are means over folds, and are named apart from those pooled over windows."""
    cells = {
        "Model": board["model"] + _leak_marks(board),
        "Validation macro-F1": percent(board["val_macro_f1_mean"]),
        "Fold accuracy": percent(board["accuracy_mean"]) + deviation(board["accuracy_std"]),
        "Fold macro-F1": percent(board["macro_f1_mean"]),
        "Rotated": percent(board["rotated_accuracy_mean"]),
        "ONNX KB": formatted(board["onnx_kb"], ",.0f"),
        "Fit s": formatted(board["fit_seconds"], ".1f"),
    }
    table = markdown(pd.DataFrame(cells))
    return f"{table}\n\n{_continuous_table(board)}" if "event_f1_mean" in board else table


def _continuous_table(board: pd.DataFrame) -> str:
    board = board.dropna(subset="sample_accuracy_mean")
    cells = {
        "Model": board["model"],
        "Sample accuracy": percent(board["sample_accuracy_mean"]),
        "Sample macro-F1": percent(board["sample_macro_f1_mean"]),
        f"Event F1 at IoU {EVENT_OVERLAP}": percent(board["event_f1_mean"]),
    }
    if "false_minutes_mean" in board:
        cells["False minutes"] = formatted(board["false_minutes_mean"], ".2f")
        cells["Of background minutes"] = formatted(board["background_minutes_mean"], ".2f")
    return f"On continuous recordings, as the mean over folds:\n\n{markdown(pd.DataFrame(cells))}"


def certainty_table(board: pd.DataFrame) -> str:
    bounds = board[["accuracy_low", "accuracy_high"]]
    pooled = with_interval(bounds.assign(accuracy=board["accuracy_pooled"]), "accuracy")
    versus = with_interval(board, "vs_winner", "+")
    people = board["vs_winner_wins"].astype(str) + " : " + board["vs_winner_losses"].astype(str)
    agrees = board["onnx_parity"].map({True: "yes", False: "NO"})
    is_other = board["model"] != board["model"].iloc[0]
    cells = {
        "Model": board["model"],
        "Pooled accuracy": pooled,
        "Against the winner": versus.where(is_other, ""),
        "p": board["vs_winner_p"].map(p_value).where(is_other, ""),
        "People won : lost": people.where(is_other, ""),
        **cost_cells(board.drop(columns="onnx_kb", errors="ignore")),
        "ONNX agrees": agrees.where(board["latency_ms"].notna(), "no file"),
    }
    return markdown(pd.DataFrame(cells))


def cost_cells(table: pd.DataFrame) -> dict[str, pd.Series]:
    forms = {
        "parameters": ("Parameters", ",.0f"),
        "operations": ("MACs", ",.0f"),
        "onnx_kb": ("ONNX KB", ",.0f"),
        "latency_ms": ("Latency ms", ".3f"),
    }
    return {
        title: formatted(table[name], form)
        for name, (title, form) in forms.items()
        if name in table
    }


def pivot_table(long: pd.DataFrame, across: str, value: str, models: list[str]) -> str:
    wide = long.pivot_table(value, "model", across, sort=False, dropna=False).loc[models]
    wide = wide.apply(percent).where(wide.notna(), "no windows")
    return markdown(wide.reset_index(names="Model"))


def p_value(p: float) -> str:
    """Rounded up, so that it never looks smaller than it is."""
    return f"{math.ceil(round(p * 10_000, 6)) / 10_000:.4f}"
