"""The measured figures of the README and the manual are those of `reports/`."""

import json

import pandas as pd
import pytest
import yaml
from claims import CHECKOUT, page, per_cent, report

from harlab import __version__
from harlab.inference.model import SHIPPED_MODEL

DAILY = report("daily_life", "model", "protocol", "dataset", "placement", "measure")
BOUTS = report("placements_summary", "model", "protocol", "measure")["everyday"]
SLEEP = report("sleep", "method", "people", "measure")
SEEN, LEFT_OUT = ("everyday", "subject_wise"), ("everyday", "left_out")
SIX_SETS, PEER = ("six_sets", "left_out"), ("acti-motus", "left_out")
PLACES = {
    "HAR70+, thigh": ("har70", "thigh"),
    "HAR70+, lower back": ("har70", "lower_back"),
    "HARTH, thigh": ("harth", "thigh"),
    "HARTH, lower back": ("harth", "lower_back"),
    "SENS free living": ("sens_free_living", "thigh"),
    "Driving,": ("affectiveroad", "wrist"),
    "Tasks in the home,": ("paal", "wrist"),
    "QROWD,": ("qrowd", "unknown"),
}


def daily(place, measure, *models):
    keys = [(*model, *PLACES[place], measure) for model in models]
    return [DAILY[key] for key in keys if key in DAILY]


def benchmark(name):
    return report(f"benchmarks/{name}", "measure")


def test_a_wrong_figure_is_caught():
    says = page("README.md")
    with pytest.raises(AssertionError, match="after 'Of "):
        says("Of [twelve models]", 50)
    with pytest.raises(AssertionError, match="no longer says"):
        says("thirteen models", 1)


def test_readme():
    says, board = page("README.md"), report("leaderboard", "model")["accuracy_mean"]
    says("Its", SHIPPED_MODEL.stat().st_size / 1000)
    for words, place in {
        "over 70, thigh": "HAR70+, thigh",
        "(HARTH), thigh": "HARTH, thigh",
        "(SENS), thigh": "SENS free living",
        "over 70, lower back": "HAR70+, lower back",
        "home, wrist": "Tasks in the home,",
    }.items():
        says(words, *per_cent(*daily(place, "accuracy", LEFT_OUT, PEER)))
    assert len(board) == 12 and board.idxmax() == "upright"
    says("`upright` leads", *per_cent(*board.nlargest(2)))
    says("is off by", SLEEP["harlab", "test", "sleep_time_mean_absolute_error_minutes"])


def test_the_citation_has_this_version():
    assert yaml.safe_load((CHECKOUT / "CITATION.cff").read_text())["version"] == __version__


def test_daily_life():
    says, minutes = (page("docs/placements.md", each) for each in ("| Set |", "| Moderate min"))
    for place in PLACES:
        says(place, *per_cent(*daily(place, "accuracy", SEEN, LEFT_OUT, SIX_SETS, PEER)))
    cycling = daily("SENS free living", "cycling class_recall", SEEN, LEFT_OUT, SIX_SETS, PEER)
    says("Its cycling alone", *per_cent(*cycling))
    for place in list(PLACES)[:-1]:
        true = DAILY[*LEFT_OUT, *PLACES[place]].filter(like="true_minutes")
        hours = [true.sum() / 60] if place.endswith(",") else []
        said = daily(place, "moderate minutes", LEFT_OUT, SIX_SETS, PEER)
        minutes(place, *hours, true["moderate true_minutes"], *said)
    figures = DAILY[LEFT_OUT].unstack()
    assert (figures["vigorous minutes"] - figures["vigorous true_minutes"]).abs().max() < 3
    says("shown is within", *per_cent(*figures["calibration_error"].agg(["min", "max"])))


def test_scripted_bouts():
    says = page("docs/placements.md", "## On scripted bouts")
    for words, measure in {
        "selfBACK, wrist": "selfback mean_recall",
        "2019, wrist": "wisdm2019 mean_recall",
        "Brushing teeth": "brushing_teeth as_stairs_or_running",
        "Clapping": "clapping as_stairs_or_running",
        "Eating": "eating as_stairs_or_running",
        "Typing": "typing as_stairs_or_running",
        "six placements": "oxford_validation mean_recall",
        "Thingy, pocket": "pdiot_thingy macro_f1",
        "Respeck, ribs": "pdiot_respeck macro_f1",
        "0.1 m/s²": "phones as_recorded",
        "10 Hz": "phones at_10_hz",
        "MotionSense without gravity": "phones motionsense_without_gravity",
    }.items():
        keys = [(protocol, measure) for protocol in ("subject_wise", "left_out")]
        says(words, *per_cent(*(BOUTS[key] for key in keys if key in BOUTS)))
    for altered in ("rotated", "rounded"):
        says("0.1 m/s²", 100 * BOUTS["subject_wise", f"phones {altered}"])
    walks = report("placements", "model", "protocol", "dataset", "placement")["recall"]
    walks = walks[*LEFT_OUT, "oxford_validation"]
    says(f"is the {walks.idxmin().replace('_', ' ')}, at", 100 * walks.min())
    backs = report("placements_ablation", "measure", "variant")["mean"]["har70 lower_back accuracy"]
    says("even draws cost", 100 * (backs["complete"] - backs["with_even_shares"]))


def test_size():
    says, table = page("docs/placements.md", "## Size"), report("size", "model", "weights")
    networks = ["everyday", "mhart_deep", "inception_time", "resnet", "mini_rocket"]
    for words, key in {
        "| float32": ("whole", "float32"),
        "as shipped": ("whole", "float16"),
        "Stored as int8": ("whole", "int8"),
        "Computed in int8": ("whole", "int8 arithmetic"),
        "three quarters": ("75% of the filters", "float32"),
        "Pruned to half": ("50% of the filters", "float32"),
        "half, stored as int8": ("50% of the filters", "int8"),
        **{f"| `{name}`": (name, "float32") for name in networks},
    }.items():
        row = table.loc[key]
        time = row["latency_ms"] / table["latency_ms"]["whole", "float32"]
        scores = per_cent(*row[["tuning_mean_recall", "mean_recall", "accuracy"]])
        says(words, row["size_kb"], time, *scores)


def test_recipes():
    says, table = page("docs/models.md"), report("recipes", "model", "recipe")
    for (model, recipe), row in table.iterrows():
        people = [] if recipe == "published" else [row["people_won"], row["people_lost"]]
        first, *others = per_cent(*row.filter(regex="^(subject_wise|rotated|left_out)_accuracy"))
        named = "its own" if recipe == "own" else f"`{recipe}`"
        says(f"| `{model}` | {named} |", first, *people, *others)
    starts = report("starts", "model")["subject_wise_accuracy"]
    ranges = (each for model in ("hybrid", "upright") for each in starts[model].agg(["min", "max"]))
    says("the hybrid scores", *per_cent(*ranges))


def test_search():
    says, table = page("docs/experiments.md", "### What a"), report("search", "model", "settings")
    for model, own in table.groupby("model"):
        pairs = (
            own[["val_macro_f1", "first_fold_accuracy", "all_folds_accuracy"]].to_numpy().T.ravel()
        )
        best = table.loc[model, "searched"]
        people = best[["people_won", "people_lost"]]
        says(f"| `{model}` |", best["trials"], *per_cent(*pairs), *people)
    says("among the other", *table["people"].unique())
    says("`upright` has", 100 * report("runs", "model", "seed")["accuracy"]["upright", "0"])


def test_fine_tuning():
    means = report("fine_tuning", "case", "method", "people").groupby(level=[0, 1, 2]).mean()
    methods = ["fine_tuned", "untouched", "from_nothing"]
    for words, case in {
        "ribs": "pdiot",
        "six new": "pdiot_new_classes",
        "| HARTH": "harth",
    }.items():
        errors = 1 - means["accuracy"][case].unstack().loc[methods, ["1", "2", "5", "all", "same"]]
        page("docs/fine-tuning.md", "| Data |")(words, *per_cent(*errors.to_numpy().ravel()))
    known = means["known_recall"]["pdiot", :, "2"][["untouched", "fine_tuned", "from_nothing"]]
    page("docs/fine-tuning.md")("that it knew goes from", *per_cent(*known))


def test_transfer():
    says = page("docs/transfer.md")
    unseen = report("transfer", "model", "test_set").loc["upright"]
    altered = report("robustness", "model", "seeds", "condition")["accuracy"]["upright", "all"]
    says(
        "left out of training", *per_cent(*unseen["accuracy"][["wisdm", "motionsense", "uci_har"]])
    )
    says("sampled at 10 Hz", 100 * altered["at_10_hz"])
    says("with gravity, and without", *per_cent(*altered.filter(like="motionsense")))
    for words, name in {"in a pocket |": "pdiot_thingy", "on the ribs": "pdiot_respeck"}.items():
        says(words, *per_cent(*unseen.loc[name, ["macro_f1", "light_recall"]]))


def test_smoothing():
    says = page("docs/prediction.md", "| Recall, % |")
    for name, row in report("smoothing", "role", "smoothing").loc["test"].iterrows():
        bouts = row[["stair_bouts_survived", "stair_bouts"]]
        says(f"| `{name}` |", 100 * row["mean_recall"], row["delay_seconds"], *bouts)


def test_steps():
    says, walks = page("docs/wear-and-steps.md"), report("steps", "user")
    for words, user in {"| user2": "user2", "Both users": "all"}.items():
        errors = ["mean_error", "worst_error", "mean_authors_error", "worst_authors_error"]
        says(words, *per_cent(*walks.loc[user, errors]))
    days = report("steps_days", "activity", "dataset", "placement")
    errors, rates = 100 * days["error"]["walking"], days["steps_per_minute"]
    says("SENS at", *sorted(rates["walking", "sens_laboratory"]))
    assert errors["sens_laboratory"].abs().max() < 0.2
    says("SENS, free living", *errors["sens_free_living"])
    for words, name in {"| HAR70+ |": "har70", "| HARTH |": "harth"}.items():
        says(words, *errors[name][["thigh", "lower_back"]])
    cycling = rates["cycling"].sort_values()
    says("on the lower back | under", *cycling[-2:])
    says("riding, with a phone", *rates["vehicle"])
    wrists = report("steps_activities", "activity")["steps_per_minute"]
    assert wrists[["typing", "writing", "drinking", "brushing_teeth", "folding_clothes"]].max() < 1
    says("eating; clapping", wrists.filter(like="eating").max(), wrists["clapping"])


def test_sleep():
    says = page("docs/sleep.md")
    says("These are its", *SLEEP["harlab", "test"][["people"]], SLEEP["harlab", "test", "nights"])
    for words, method in {
        "| harlab": "harlab",
        "as it comes": "scikit-digital-health",
        "The same, tuned": "scikit-digital-health, tuned",
        "van Hees (2015) |": "van Hees 2015",
        "Always asleep": "always asleep",
    }.items():
        errors = [f"sleep_time_mean_{kind}error_minutes" for kind in ("absolute_", "")]
        says(words, *SLEEP[method, "test"][["kappa", *errors]])
    days = SLEEP["harlab"].unstack()
    says("finds no sleep in the", days["awake_minutes"].sum() / 60)
    assert days["asleep_minutes"].sum() == days["sleep_not_worn_minutes"].sum() == 0


def test_ablations():
    says, table = page("docs/transfer.md", "## Ablation"), report("ablation", "variant")
    bought = 100 * (table.loc["complete"] - table)
    says("gravity removal buys", bought.at["no_gravity_removal", "motionsense_without_gravity"])
    says("slow loggers buy", bought.at["no_slow_logger", "at_10_hz"])
    says("on stairs buys", *bought["pdiot_thingy_light_recall"][["no_prior", "no_other_gaits"]])
    assert bought.loc["no_guises"].max() < 0
    says = page("docs/placements.md", "### What it needs")
    means = 100 * report("placements_ablation", "variant", "measure")["mean"]
    noise = (means["complete"] - means["another_start"]).abs()
    says("and by up to", noise.filter(like="recall").max())
    assert noise.filter(like="accuracy").max() < 1


def test_why_design_e_falls_short():
    def scored(run):
        people = pd.read_csv(CHECKOUT / f"studies/replication/counts/{run}/people.csv")
        return people[people["condition"] == "test"]

    def accuracies(groups):
        return sorted(100 * groups["right"].sum() / groups["windows"].sum())

    says, everyone = page("docs/wearables.md"), scored("e_everyone/subject_folds")
    is_of_ten = everyone["person"].isin(scored("e_activities/leave_one_subject_out")["person"])
    for words, people in {"activities score": is_of_ten, "% against": ~is_of_ten}.items():
        says(words, *accuracies(everyone[people].groupby("condition")))
    folds = accuracies(everyone.groupby("seed"))
    says("its first epoch and scores", folds[0], folds[1], folds[-1])
    rows = report("replication", "design").loc["E"]
    assert (rows["reported"] - rows["same_protocol"] > 2).sum() == 4


def test_speed_of_analysis():
    says, predict, devices = page("docs/performance.md"), benchmark("predict"), benchmark("devices")
    says("CSV at 50 Hz", predict["short_file_seconds"])
    for span in ("day", "week"):
        says(f"A {span} of it", predict[f"{span}_seconds"], predict[f"{span}_peak_gb"])
    says("The day takes", predict["day_over_bare"])
    weeks = devices[[f"{name}_seconds" for name in ("actigraph", "geneactiv", "ax3")]]
    says("an Axivity AX3", weeks.min(), weeks.max(), devices["ax3_peak_gb"])
    says("with its gyroscope", devices["ax6_seconds"], devices["ax6_peak_gb"])
    says("ten times the days take", *devices.filter(like="over_a_tenth").agg(["min", "max"]))
    for name in ("AX3", "AX6", "GENEActiv", "ActiGraph"):
        readers = ["harlab", "actfast", "actipy", "scikit_digital_health"]
        keys = [f"{name.lower()}_{r}_read_{m}" for r in readers for m in ("seconds", "peak_gb")]
        says(f"| {name} `", *devices.reindex(keys).dropna())
    cohort, table = benchmark("cohort"), benchmark("day_table")
    for words, people in {"two jobs takes": 4, "hours each, and": 40}.items():
        says(words, cohort[f"{people}_people_seconds"], cohort[f"{people}_people_peak_mb"], people)
    says("to its tables it takes", table["harlab_seconds"], table["peer_over_harlab"])


def test_speed_of_the_app_and_of_training():
    says, app = page("docs/performance.md"), benchmark("app")
    says("The site, gzipped", app["site gzipped (MB)"])
    says("99th percentile", app["median window (ms)"], app["99th percentile window (ms)"])
    says("70 minutes of samples", *app[[f"memory after {each} minutes (MB)" for each in (10, 70)]])
    says("two simulated people takes", benchmark("fine_tuning")["seconds"])
    stages = pd.read_csv(CHECKOUT / "reports/benchmarks/pipeline.csv", index_col="stage")
    total = stages.loc["total"]
    says("up to `features` take", stages["seconds"][:"features"].sum())
    says("a local mirror it takes", total["seconds"] / 60, total["peak_mb"] / 1000)
    for words, (name, measure) in {
        "over windows / harlab": ("features", "NumPy loop / harlab"),
        "sample by sample / harlab": ("epoch", "DataLoader / harlab"),
        "over ready batches": ("epoch", "harlab / bare loop"),
        "two cores / one core": ("seeds", "two cores / one core"),
        "train one epoch": ("scaling", "time, ten times / once"),
        "the data: peak memory": ("scaling", "memory, ten times / once"),
    }.items():
        says(words, benchmark(name)[measure])


def test_people_of_the_pipelines_data_sets():
    says = page("docs/data.md")
    for name, data in json.loads((CHECKOUT / "reports/datasets.json").read_text())[
        "datasets"
    ].items():
        says(f"| `{name}` |", data["people"])


def test_the_model_card():
    says = page("src/harlab/inference/shipped/MODEL_CARD.md", "## The recipe on people")
    recalls = report("placements", "model", "protocol", "dataset", "placement", "class")["recall"]
    for place, own in recalls[SEEN].groupby(level=[0, 1]):
        ordered = own[place].reindex(["sedentary", "light", "moderate", "vigorous"]).dropna()
        says("| {} | {} |".format(*place), *per_cent(*ordered, ordered.mean()))
    says = page("src/harlab/inference/shipped/MODEL_CARD.md", "Whole recordings of daily life")
    for name, place in PLACES.items():
        says("| {} | {} |".format(*place), *per_cent(*daily(name, "accuracy", SEEN, LEFT_OUT)))
