"""`harlab predict`: from recordings to time per class, calories and a timeline."""

import argparse
import atexit
import gc
import json
import os
import sys
from dataclasses import asdict
from pathlib import Path

# Before NumPy loads: its products here are small, and idle threads would spin beside the model.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from harlab.analysis.guideline import weeks_of
from harlab.analysis.phones import is_phone
from harlab.analysis.report.findings import findings_lines
from harlab.analysis.report.json import result_object, summary_object
from harlab.analysis.report.text import clock, printable, summary_text, totals_lines
from harlab.analysis.summary import Summary
from harlab.cli.reading_flags import add_reading_flags, read_options
from harlab.errors import HarlabError, tidying_when_killed
from harlab.inference import Model, Person, Timeline, Tracker
from harlab.inference.activities import Activities
from harlab.inference.energy import has_mets
from harlab.inference.model import ThreadedModel
from harlab.inference.smoothing import DEFAULT_SMOOTHING, SMOOTHERS
from harlab.recordings import ReadOptions, read_live
from harlab.storage import prepare_output


@tidying_when_killed()
def main(arguments: list[str]) -> None:
    flags = _parser().parse_intermixed_args(arguments)
    atexit.register(gc.freeze)  # A last collection would take a tenth of a short run.
    options = read_options(flags)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # Not every console can show m/s².
    model = ThreadedModel(flags.model)
    person = _person(flags, model)
    if "-" in flags.paths:
        _predict_live(flags, options, model, person)
    else:
        _predict_files(flags, options, Summary(model, flags.smoothing, person, flags.checks_wear))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="harlab predict", description="Turn recordings into time per class."
    )
    add = parser.add_argument
    add("paths", nargs="+", metavar="PATH", help="a file, zip or folder; - for standard input")
    add_measuring_flags(parser)
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one JSON object")
    add("--windows", type=Path, metavar="FILE", help="write a row per window, .csv or .parquet")
    add("--html", type=Path, metavar="FILE", help="write a self-contained report")
    add = parser.add_argument_group("energy").add_argument
    add("--weight", type=float, metavar="KG", help="adds kilocalories")
    add("--height", type=float, metavar="CM", help="with --age and --sex: a personal resting rate")
    add("--age", type=float, metavar="YEARS")
    add("--sex", choices=("male", "female"))
    add_reading_flags(parser)
    return parser


def add_measuring_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--model", type=Path, metavar="ONNX", help="in place of the shipped model")
    add("--smoothing", choices=SMOOTHERS, default=DEFAULT_SMOOTHING, help="default: %(default)s")
    add(
        "--no-wear-check",
        dest="checks_wear",
        action="store_false",
        help="classify non-wear and stuck axes like any other time",
    )


def _person(flags: argparse.Namespace, model: Model) -> Person | None:
    if flags.weight is None:
        if flags.height or flags.age or flags.sex:
            raise HarlabError("energy also needs --weight")
        return None
    if not has_mets(model.info):
        _warn(f"no kcal: the classes of {model.path} have no MET values")
        return None
    return Person(flags.weight, flags.height, flags.age, flags.sex)


def _predict_files(flags: argparse.Namespace, options: ReadOptions, summary: Summary) -> None:
    _check_outputs(flags, summary.model)
    for path in flags.paths:
        summary.read(path, options, _warn)
    if summary.analyses:
        print(
            json.dumps(summary_object(summary), indent=2) if flags.json else summary_text(summary)
        )
        # pandas and Jinja are imported only when they are needed.
        if flags.windows:
            from harlab.analysis.report.windows import write_windows

            write_windows(summary, flags.windows)
        if flags.html:
            from harlab.analysis.report.html import write_report

            write_report(summary, flags.html)
    if summary.errors or not summary.analyses:
        sys.exit(1)


def _check_outputs(flags: argparse.Namespace, model: Model) -> None:
    if flags.windows and flags.windows.suffix.lower() not in (".csv", ".parquet"):
        raise HarlabError(f"{flags.windows}: --windows writes .csv or .parquet")
    if flags.html and flags.html.suffix.lower() not in (".html", ".htm"):
        raise HarlabError(f"{flags.html}: --html writes .html")
    inputs = {Path(each).resolve() for each in [*flags.paths, model.path]}
    for output in filter(None, [flags.windows, flags.html]):
        target = output.resolve()
        # Any table in an input folder is an input.
        holders = target.parents if output is flags.windows else ()
        if target.exists() and any(map(target.samefile, filter(Path.exists, inputs))):
            raise HarlabError(f"{output} is an input; write to another file")
        if target.exists() and inputs.intersection(holders):
            raise HarlabError(f"{output} lies among the inputs; write to another folder")
        prepare_output(output)


def _predict_live(
    flags: argparse.Namespace, options: ReadOptions, model: Model, person: Person | None
) -> None:
    if len(flags.paths) > 1 or flags.windows or flags.html:
        raise HarlabError("standard input goes alone, without paths, --windows or --html")
    tracker = Tracker(model, flags.smoothing, flags.checks_wear)
    # With --json, standard output holds nothing but the one object.
    progress = sys.stderr if flags.json else sys.stdout
    found = origin = None
    shown_early, classes, activities = 0, model.classes, Activities(model.info)

    def show(settled: Timeline) -> None:
        """Print each window once and at once, though the smoother may yet change its class."""
        nonlocal origin, shown_early
        timeline = Timeline.join([settled, tracker.classifier.held])
        activity_numbers = activities.of(timeline)
        for row in range(shown_early, len(timeline)):
            origin = timeline.start[row] if origin is None else min(origin, timeline.start[row])
            confidence = timeline.probabilities[row, timeline.labels[row]]
            line = f"{classes[timeline.labels[row]]}  {confidence:.2f}"
            if activities.names:
                line += f"  {activities.names[activity_numbers[row]]}"
            print(clock(timeline.end[row] - origin), printable(line), sep="  ", file=progress)
        progress.flush()
        shown_early = len(tracker.classifier.held)

    try:
        for time, values, latest in read_live(sys.stdin.buffer, options):
            if found is None:
                found, tracker.is_phone = latest, is_phone(latest.dialect)
                model.check_gravity(found.has_gravity, "standard input")
                if not flags.json:
                    print(*map(printable, findings_lines(found)), sep="\n", flush=True)
            show(tracker.push(time, values))
    except KeyboardInterrupt:
        pass  # Ctrl-C is how a live run ends, and it still gets its totals.
    show(tracker.flush())
    totals = tracker.totals
    if found is None or origin is None:
        raise HarlabError("standard input: it is shorter than one window")
    if flags.json:
        result = result_object(totals, model, flags.smoothing, person)
        print(json.dumps(result | {"found": asdict(found)}, indent=2))
    else:
        print(
            "", *map(printable, totals_lines(totals, model, person, weeks_of({}, totals))), sep="\n"
        )


def _warn(line: str) -> None:
    print(f"harlab: {printable(line)}", file=sys.stderr)
