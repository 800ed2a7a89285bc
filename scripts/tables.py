"""Rewrite the measured figures of the README and the manual from `reports/`.

In a page, the text between `<!--name-->` and `<!--/-->` is generated: by the function of that name
that is marked `@table`, or by that entry of `VALUES` within a sentence.
"""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

CHECKOUT = Path(__file__).resolve().parents[1]
REPORTS = CHECKOUT / "reports"
SHIPPED_MODEL = CHECKOUT / "src/harlab/inference/shipped/model.onnx"
MARKED = re.compile(r"<!--(\w+)-->((?:(?!<!--).)*)<!--/-->", re.DOTALL)

Rows = Iterator[list[str]]
TABLES: dict[str, Callable[[], str]] = {}


def pages() -> list[Path]:
    return [CHECKOUT / "README.md", *sorted(CHECKOUT.glob("docs/*.md"))]


def rewritten(page: str) -> str:
    """The text of a page with every generated part made anew."""
    if stray := re.search(r"<!--(\w+|/)-->", MARKED.sub("", page)):
        raise ValueError(f"the marker {stray[0]} has no partner")
    generators = TABLES | VALUES
    return MARKED.sub(lambda part: f"<!--{part[1]}-->{generators[part[1]]()}<!--/-->", page)


def table(*header: str, labels: int = 1) -> Callable[[Callable[[], Rows]], Callable[[], Rows]]:
    """Register a function that yields rows. The first `labels` columns are aligned left."""
    rule = "|" + "---|" * labels + "--:|" * (len(header) - labels)

    def line(cells: Iterable[str]) -> str:
        return "|" + "".join(f" {cell} |" if cell else " |" for cell in cells)

    def register(rows: Callable[[], Rows]) -> Callable[[], Rows]:
        TABLES[rows.__name__] = lambda: "\n".join(["", line(header), rule, *map(line, rows()), ""])
        return rows

    return register


@cache
def report(name: str, *keys: str) -> Any:
    """A table of `reports/`, indexed by `keys`. If it has a column `value`, that column alone."""
    rows = pd.read_csv(REPORTS / f"{name}.csv", dtype=dict.fromkeys(keys, str))
    rows = rows.set_index(list(keys))
    return rows["value"].sort_index() if "value" in rows else rows


def number(value: float | None, digits: int = 0, sign: str = "") -> str:
    """Empty for a figure that was not measured."""
    return "" if value is None else f"{value:{sign},.{digits}f}".replace("-", "−")


def percent(share: float | None, digits: int = 1) -> str:
    return number(None if share is None else 100 * share, digits)


def span(values: pd.Series, digits: int = 0) -> str:
    low, high = number(values.min(), digits), number(values.max(), digits)
    return low if low == high else f"{low} to {high}"


# The comparison of models

PDIOT = {"PDIoT Thingy, pocket": "pdiot_thingy", "PDIoT Respeck, ribs": "pdiot_respeck"}


@table("Model", "Validation macro-F1", "Accuracy", "Fold macro-F1", "Accuracy, rotated", "ONNX KB")
def leaderboard() -> Rows:
    for model, row in report("leaderboard", "model").iterrows():
        yield [
            f"`{model}`",
            percent(row["val_macro_f1_mean"]),
            f"{percent(row['accuracy_mean'])} ± {percent(row['accuracy_std'])}",
            percent(row["macro_f1_mean"]),
            percent(row["rotated_accuracy_mean"]),
            number(row["onnx_kb"]),
        ]


RECIPES = ["published", "any_rotation", "gravity_frame"]


@table("Network", *(f"`{recipe}`" for recipe in RECIPES))
def recipes() -> Rows:
    figures = report("recipes", "model", "recipe")[["subject_wise_accuracy", "left_out_accuracy"]]
    cells = figures.apply(lambda row: "; ".join(map(percent, row)), axis=1)
    for model in cells.index.unique("model"):
        # `mhart_deep`'s own recipe is in the gravity frame too.
        of_model = cells[model].rename({"own": "gravity_frame"})
        yield [f"`{model}`", *of_model.reindex(RECIPES, fill_value="")]


ARENA = {
    "wisdm": "WISDM",
    "uci_har": "HAPT",
    "motionsense": "MotionSense",
    "dsads": "DSADS, leaky",
    "usc_had": "USC-HAD",
}


def arena_rows(own: list[str], quoted: list[str]) -> Iterator[tuple[list[str], pd.Series]]:
    """These models' cells and scores, and then those of the best published model on each set."""
    figures = report("arena", "model", "dataset")
    scores, published = (
        each["macro_f1"].unstack() for each in (figures, figures[figures["quoted"]])
    )
    rows = {f"`{name}`": scores.loc[name] for name in own}
    rows |= {f"{name}, *quoted*": scores.loc[name] for name in quoted}
    rows[f"The best of all {len(published)} on each set, *quoted*"] = published.max()
    for label, row in rows.items():
        cells = [*row[list(ARENA)], row[list(ARENA)].mean(skipna=False)]
        yield [label, *("" if pd.isna(each) else percent(each) for each in cells)], row


@table("Model", *ARENA.values(), "Mean")
def arena_in_short() -> Rows:
    for cells, _ in arena_rows(["generalist", "extra_trees"], ["TinyHAR"]):
        yield cells


@table("Model", *ARENA.values(), "Mean", "DSADS without its leak")
def arena() -> Rows:
    own = ["generalist", "extra_trees", "arena_forest", "tinierhar"]
    quoted = ["Random Forest", "TinierHAR", "TinyHAR", "CNN-HAR", "Attend+Discriminate"]
    for cells, row in arena_rows(own, [*quoted, "DeepConvLSTM"]):
        yield [*cells, percent(row.dropna().get("dsads_without_leak"))]


def coverage() -> pd.DataFrame:
    return report("benchmarks/coverage", "source").query("people <= 30")


@table("Model", "Trials", "Validation macro-F1", "Accuracy, first fold")
def search() -> Rows:
    scores = ["val_macro_f1", "first_fold_accuracy"]
    for model, rows in report("search", "model", "settings").groupby("model", sort=False):
        own, best = rows.loc[model, "own"], rows.loc[model, "searched"]
        pairs = [f"{percent(own[score])} → {percent(best[score])}" for score in scores]
        yield [f"`{model}`", number(best["trials"]), *pairs]


def accuracy_by_initialisation(model: str) -> str:
    return span(100 * report("starts", "model")["subject_wise_accuracy"][model], 1)


@table("Test", "Measure", "`upright`", labels=2)
def transfer() -> Rows:
    unseen = report("transfer", "model", "test_set").loc["upright"]
    altered = report("robustness", "model", "seeds", "condition")["accuracy"].sort_index()
    held_out = ", ".join(map(percent, unseen["accuracy"][["wisdm", "motionsense", "uci_har"]]))
    yield ["WISDM, MotionSense or UCI HAR, held out of training", "accuracy", held_out]
    for label, condition in {
        "The phone data sets, sampled at 10 Hz": "at_10_hz",
        "MotionSense with gravity": "motionsense_with_gravity",
        "MotionSense without gravity": "motionsense_without_gravity",
    }.items():
        yield [label, "accuracy", percent(altered["upright", "all", condition])]
    for label, name in PDIOT.items():
        scores = unseen.loc[name, ["macro_f1", "light_recall"]]
        yield [label, "macro-F1; recall of walking", "; ".join(map(percent, scores))]


# The shipped model

# Models and protocols, as the reports name them.
SEEN, HELD_OUT = ("everyday", "subject_wise"), ("everyday", "left_out")
ACTI_MOTUS = ("acti-motus", "left_out")
OXFORD = "oxford_validation"
RECORDINGS = {
    "People over 70 (HAR70+), thigh": ("har70", "thigh"),
    "People over 70 (HAR70+), lower back": ("har70", "lower_back"),
    "Free living (HARTH), thigh": ("harth", "thigh"),
    "Free living (HARTH), lower back": ("harth", "lower_back"),
    "Free living (SENS), thigh": ("sens_free_living", "thigh"),
    "Tasks in the home (PAAL), wrist": ("paal", "wrist"),
    "Driving (AffectiveROAD), wrist": ("affectiveroad", "wrist"),
    "Transport (QROWD), two people's phones": ("qrowd", "unknown"),
}


def daily_life() -> pd.Series:
    return report("daily_life", "model", "protocol", "dataset", "placement", "measure")


def of_models(place: tuple[str, str], measure: str, *models: tuple[str, str]) -> list[Any]:
    """Only `acti-motus` may lack a figure, as it runs on thighs alone."""
    figures = daily_life()
    return [
        None if model == ACTI_MOTUS and place[1] != "thigh" else figures[*model, *place, measure]
        for model in models
    ]


@table("Recordings", "harlab", "`acti-motus`")
def daily_life_in_short() -> Rows:
    for label, place in list(RECORDINGS.items())[:6]:
        yield [label, *map(percent, of_models(place, "accuracy", HELD_OUT, ACTI_MOTUS))]


@table("Recordings", "Subject-wise", "Cross-dataset", "`acti-motus`")
def daily_life_accuracy() -> Rows:
    models = SEEN, HELD_OUT, ACTI_MOTUS
    for label, place in RECORDINGS.items():
        yield [label, *map(percent, of_models(place, "accuracy", *models))]
    cycling = of_models(("sens_free_living", "thigh"), "cycling class_recall", *models)
    yield ["The cycling of SENS alone", *map(percent, cycling)]


@table("Recordings", "Hours", "True moderate minutes", "harlab", "`acti-motus`")
def moderate_minutes() -> Rows:
    for label, place in RECORDINGS.items():
        true = daily_life()[*HELD_OUT, *place].filter(like="true_minutes")
        predicted = of_models(place, "moderate minutes", HELD_OUT, ACTI_MOTUS)
        yield [label, *map(number, [true.sum() / 60, true["moderate true_minutes"], *predicted])]


def worst_vigorous_error() -> str:
    figures = daily_life()[HELD_OUT].unstack()
    return number((figures["vigorous minutes"] - figures["vigorous true_minutes"]).abs().max(), 1)


@table("Test", "Measure", "Subject-wise", "Cross-dataset", labels=2)
def scripted_bouts() -> Rows:
    figures = report("placements_summary", "model", "measure", "protocol")["everyday"]
    too_high = "read as moderate or vigorous"
    for label, meaning, measure in [
        ("selfBACK, wrist", "mean recall", "selfback mean_recall"),
        ("WISDM 2019, wrist", "mean recall", "wisdm2019 mean_recall"),
        ("Brushing teeth", too_high, "brushing_teeth as_stairs_or_running"),
        ("Clapping", too_high, "clapping as_stairs_or_running"),
        ("Eating", too_high, "eating as_stairs_or_running"),
        ("Typing", too_high, "typing as_stairs_or_running"),
        ("Oxford `validation`, six placements", "recall of walking", OXFORD + " mean_recall"),
        *((label, "macro-F1", f"{name} macro_f1") for label, name in PDIOT.items()),
        ("The three phone data sets, rotated at random", "accuracy", "phones rotated"),
        ("Those data sets, rounded to 0.1 m/s²", "accuracy", "phones rounded"),
        ("Those data sets, sampled at 10 Hz", "accuracy", "phones at_10_hz"),
        ("MotionSense without gravity", "accuracy", "phones motionsense_without_gravity"),
    ]:
        scores = [figures[measure].get(protocol) for protocol in ("subject_wise", "left_out")]
        if measure.startswith(OXFORD):
            scores.reverse()  # Reported as `left_out`, but Oxford's other folder is trained on.
        yield [label, meaning, *map(percent, scores)]


def worst_oxford_placement() -> str:
    recalls = report("placements", "model", "protocol", "dataset", "placement")["recall"]
    walks = recalls.sort_index()[*HELD_OUT, OXFORD]
    return f"{walks.idxmin().replace('_', ' ')}, at {percent(walks.min(), 0)}%"


# Energy


def fine_activities() -> dict[str, Any]:
    return json.loads(SHIPPED_MODEL.with_name("metadata.json").read_text())["fine_activities"]


@table("Activity", "Goes by", "METs", "Source", labels=4)
def met_curves() -> Rows:
    fitted = report("energy_curves", "activity")["met"]
    for name, each in fine_activities().items():
        by, unit, points = ("cadence", "", each["met_by_cadence"])
        if not points:
            by, unit, points = ("size", " g", each["met_by_size"])
        mets = [met for _, met in points] or [each["met"]]
        cells = [f"{met:.1f} at {place:g}{unit}" for place, met in points] or [f"{mets[0]:.1f}"]
        measured = sum(met in fitted.get([name], pd.Series()).tolist() for met in mets)
        source = {0: "assigned", len(mets): "measured"}.get(measured, "measured in part")
        yield [f"`{name}`", by if points else "", "; ".join(cells), source]


def energy_figures() -> pd.Series:
    return report("energy", "method", "dataset", "part", "measure")


@table(
    "Method",
    "Right intensity, %",
    "Mean error of METs, %",
    "Bias of METs",
    "Bias of kcal, %",
    "Light bouts that stay light, %",
)
def energy() -> Rows:
    for label, method in {
        "harlab": "harlab",
        "ENMO cut-points": "enmo",
        "The rule of 100 steps a minute": "100_steps",
    }.items():
        figures = energy_figures()[method, "slade"]
        whole, light = figures["all"], figures["light bouts"]
        yield [
            label,
            percent(whole["intensity_right"], 0),
            percent(whole.get("met_error"), 0),
            number(whole.get("met_bias"), 1, "+"),
            percent(whole.get("kcal_bias"), 0),
            percent(light["intensity_right"], 0),
        ]


@table("Labelled as", "Reads as", "Share", labels=2)
def intensity_by_label() -> Rows:
    for label, meaning, key in [
        ("Slow walking (SENS)", "light", ("sens_laboratory", "thigh walking slow", "light")),
        ("Fast walking (SENS)", "moderate", ("sens_laboratory", "thigh walking fast", "moderate")),
        ("Walking of people over 70 (HAR70+), thigh", "light", ("har70", "thigh walking", "light")),
        ("Sitting, lying and driving", "MVPA", ("all", "sitting, lying and driving", "active")),
        ("Swimming and ball games", "sport", ("all", "swimming and ball games", "sport")),
        ("Anything in daily life", "sport", ("all", "daily life", "sport")),
    ]:
        yield [label, meaning, percent(energy_figures()["harlab", *key])]


def walking_error(form: str) -> str:
    return percent(report("energy_forms", "form", "activity")["error"][form, "walking"])


# Smoothing, steps and sleep

SLEEP_ERROR = "sleep_time_mean_absolute_error_minutes"


@table("Smoothing", "Recall, %", "Delay, s", "Stair bouts that stay stairs")
def smoothing() -> Rows:
    for name, row in report("smoothing", "role", "smoothing").loc["test"].iterrows():
        bouts = f"{row['stair_bouts_survived']} of {row['stair_bouts']}"
        yield [f"`{name}`", percent(row["mean_recall"]), number(row["delay_seconds"], 1), bouts]


@table("Walks", "Mean error, %", "Worst", "Oxford's algorithm: mean", "Worst")
def counted_steps() -> Rows:
    errors = ["mean_error", "worst_error", "mean_authors_error", "worst_authors_error"]
    for label, user in {"user2": "user2", "Both users": "all"}.items():
        yield [label, *map(percent, report("steps", "user").loc[user, errors])]


def daily_steps() -> pd.DataFrame:
    return report("steps_days", "activity", "dataset", "placement").sort_index()


@table("Walking", "Error on the thigh, %", "On the lower back")
def derived_steps() -> Rows:
    walks = daily_steps().loc["walking"]
    laboratory = walks.loc["sens_laboratory"]
    cadences = span(laboratory["steps_per_minute"])
    yield [f"SENS laboratory, {cadences} steps a minute", span(100 * laboratory["error"], 1), ""]
    for label, name in {
        "SENS free living": "sens_free_living",
        "HAR70+": "har70",
        "HARTH": "harth",
    }.items():
        errors = walks["error"][name]
        yield [label, percent(errors["thigh"]), percent(errors.get("lower_back"))]


@table("Activity", "Device", "False steps a minute, at most", labels=2)
def false_steps() -> Rows:
    daily = daily_steps()["steps_per_minute"]
    wrist = report("steps_activities", "activity")["steps_per_minute"]
    quiet = ["typing", "writing", "drinking", "brushing_teeth", "folding_clothes"]
    for activity, device, rates in [
        ("Cycling", "thigh, or a phone", daily["cycling"].drop("lower_back", level="placement")),
        ("Cycling", "lower back", daily["cycling", :, "lower_back"]),
        ("Driving", "wrist", daily["vehicle", :, "wrist"]),
        ("Riding in a vehicle", "a phone", daily["vehicle", :, "unknown"]),
        ("Typing, writing, drinking, brushing teeth, folding clothes", "wrist", wrist[quiet]),
        ("Eating", "wrist", wrist.filter(like="eating")),
        ("Clapping", "wrist", wrist[["clapping"]]),
    ]:
        yield [activity, device, number(rates.max(), 1)]


def sleep_figures(method: str = "harlab") -> pd.DataFrame:
    """A row for each group of people, and a column for each measure."""
    return report("sleep", "method", "people", "measure")[method].unstack()


@table("Method", "Cohen's kappa per 30 s", "Mean absolute error of sleep time, minutes", "Bias")
def sleep() -> Rows:
    for label, method in {
        "harlab": "harlab",
        "`scikit-digital-health`, with its defaults": "scikit-digital-health",
        "The same, tuned": "scikit-digital-health, tuned",
        "The rule of van Hees (2015)": "van Hees 2015",
        "Always asleep": "always asleep",
    }.items():
        row = sleep_figures(method).loc["test"]
        bias = number(row["sleep_time_mean_error_minutes"], sign="+")
        yield [label, number(row["kappa"], 2), number(row[SLEEP_ERROR]), bias]


# Speed and memory


def benchmark(name: str) -> pd.Series:
    return report(f"benchmarks/{name}", "measure")


@table("`harlab predict` on", "Seconds", "Peak memory, GB")
def predict_speed() -> Rows:
    figures = pd.concat([benchmark("predict"), benchmark("devices")])
    for label, name in {
        "A minute of CSV at 50 Hz": "short_file",
        "A day of it": "day",
        "A week of it": "week",
        "A week at 100 Hz from an ActiGraph": "actigraph",
        "From a GENEActiv": "geneactiv",
        "From an Axivity AX3": "ax3",
        "From an AX6, with its gyroscope": "ax6",
    }.items():
        memory = figures.get(f"{name}_peak_gb")
        yield [label, number(figures[f"{name}_seconds"], 1), number(memory, 1)]


@table("Reading a week: seconds; GB", "harlab", "`actfast`", "`actipy`", "`scikit-digital-health`")
def reader_speed() -> Rows:
    def cost(key: str) -> str:
        figures = benchmark("devices").reindex([f"{key}_read_seconds", f"{key}_read_peak_gb"])
        return "; ".join(number(each, 1) for each in figures.dropna())

    readers = ["harlab", "actfast", "actipy", "scikit_digital_health"]
    suffixes = {"AX3": "cwa", "AX6": "cwa", "GENEActiv": "bin", "ActiGraph": "gt3x"}
    for device, suffix in suffixes.items():
        yield [f"{device} `.{suffix}`", *(cost(f"{device.lower()}_{each}") for each in readers)]


@table("`harlab cohort` on", "Seconds", "Peak memory, MB")
def cohort_speed() -> Rows:
    for people in (4, 40):
        figures = benchmark("cohort")[[f"{people}_people_seconds", f"{people}_people_peak_mb"]]
        label = f"{people} people with four hours each, in two jobs"
        yield [label, number(figures.iloc[0], 1), number(figures.iloc[1])]
    yield ["A week of AX3", number(benchmark("day_table")["harlab_seconds"], 1), ""]


@table("Measure", "Figure")
def app_speed() -> Rows:
    for label, measure in {
        "The site, gzipped, MB": "site gzipped (MB)",
        "Median time for a window, ms": "median window (ms)",
        "Its 99th percentile, ms": "99th percentile window (ms)",
        "Memory after 10 minutes of samples, MB": "memory after 10 minutes (MB)",
        "Memory after 70 minutes, MB": "memory after 70 minutes (MB)",
    }.items():
        yield [label, number(benchmark("app")[measure], 1)]


@table("Background class", "False minutes in walking", "At rest", "Stairs right, %")
def background() -> Rows:
    for name, row in report("benchmarks/background", "background").iterrows():
        minutes = [number(row[each], 1) for each in ("walking", "rest")]
        yield [name.capitalize(), *minutes, percent(row.dropna().get("stairs right"))]


@table("Ratio", "Figure")
def training_speed() -> Rows:
    for label, name, measure in [
        ("The 36 features: a NumPy loop over windows / harlab", "features", "NumPy loop / harlab"),
        ("An epoch of `hybrid`: a `DataLoader` / harlab", "epoch", "DataLoader / harlab"),
        (
            "The same: harlab / a bare PyTorch loop over ready batches",
            "epoch",
            "harlab / bare loop",
        ),
        ("Five folds: two cores / one core", "seeds", "two cores / one core"),
        (
            "Ten times the data: time to prepare it and train an epoch",
            "scaling",
            "time, ten times / once",
        ),
        ("Ten times the data: peak memory", "scaling", "memory, ten times / once"),
    ]:
        yield [label, number(benchmark(name)[measure], 2)]


def stages() -> pd.DataFrame:
    return report("benchmarks/pipeline", "stage")


# Figures within a sentence. Markdown takes a line that starts with a marker for HTML, so none may.
VALUES: dict[str, Callable[[], str]] = {
    "model_kb": lambda: number(SHIPPED_MODEL.stat().st_size / 1000),
    "hybrid_noise": lambda: accuracy_by_initialisation("hybrid"),
    "upright_noise": lambda: accuracy_by_initialisation("upright"),
    "upright_first_fold": lambda: percent(
        report("runs", "model", "seed")["accuracy"]["upright", "0"]
    ),
    "mean_coverage": lambda: percent(coverage()["mean_held"].mean()),
    "worst_coverage": lambda: percent(coverage()["least_held"].min()),
    "generalist_over_tinierhar": lambda: number(
        benchmark("arena_fold")["generalist / TinierHAR"], 2
    ),
    "vigorous_error": worst_vigorous_error,
    "calibration_error": lambda: span(100 * daily_life()[HELD_OUT].unstack()["calibration_error"]),
    "worst_oxford_placement": worst_oxford_placement,
    "measured_bouts": lambda: number(energy_figures()["harlab", "slade", "all", "bouts"]),
    "right_intensity": lambda: percent(
        energy_figures()["harlab", "slade", "all", "intensity_right"], 0
    ),
    "met_error": lambda: percent(energy_figures()["harlab", "slade", "all", "met_error"], 0),
    "error_by_cadence": lambda: walking_error("cadence"),
    "error_with_size": lambda: walking_error("cadence and size"),
    "error_with_height": lambda: walking_error("cadence and height"),
    "sleep_error": lambda: number(sleep_figures()[SLEEP_ERROR]["test"]),
    "sleepers": lambda: number(sleep_figures()["people"]["test"]),
    "nights": lambda: number(sleep_figures()["nights"]["test"]),
    "hours_awake": lambda: number(sleep_figures()["awake_minutes"].sum() / 60),
    "false_sleep": lambda: number(sleep_figures()["asleep_minutes"].sum()),
    "sleep_not_worn": lambda: number(sleep_figures()["sleep_not_worn_minutes"].sum()),
    "tenfold_memory": lambda: span(benchmark("devices").filter(like="over_a_tenth"), 1),
    "day_over_bare": lambda: number(benchmark("predict")["day_over_bare"], 1),
    "skdh_over_harlab": lambda: number(benchmark("day_table")["peer_over_harlab"], 1),
    "pipeline_minutes": lambda: number(stages()["seconds"]["total"] / 60),
    "pipeline_gb": lambda: number(stages()["peak_mb"]["total"] / 1000, 1),
    "preparation_seconds": lambda: number(stages()["seconds"][:"features"].sum()),
    "folder_over_numpy": lambda: span(benchmark("folder").filter(like="/ NumPy"), 1),
    "fine_tuning_seconds": lambda: number(benchmark("fine_tuning")["seconds"]),
}


def main() -> None:
    for page in pages():
        before = page.read_text("utf-8")
        if (after := rewritten(before)) != before:
            page.write_text(after, "utf-8", newline="\n")
            print(f"Rewrote {page.relative_to(CHECKOUT)}")


if __name__ == "__main__":
    main()
