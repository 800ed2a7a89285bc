"""What `harlab train` shows when a sweep ends, however it ends."""

import shlex
import sys
from contextlib import suppress

from harlab.errors import HarlabError
from harlab.evaluation import continuous, folds, leaderboard, scores
from harlab.evaluation.tables import scores_table, write_spreadsheet
from harlab.experiments.launch import launch
from harlab.experiments.refit import best_of, export_folder, export_result
from harlab.experiments.sweep import Sweep
from harlab.experiments.verdict import fine_tuning_verdict
from harlab.export.final import describe
from harlab.results import Result


def launch_and_report(sweep: Sweep) -> None:
    try:
        launch(sweep)
    except (HarlabError, KeyboardInterrupt):
        with suppress(OSError):  # A full disk may be what stopped it.
            _show_results(sweep)
        print(f"harlab: {_what_is_left(sweep)}", file=sys.stderr)
        raise
    try:
        best = _show_results(sweep)
    except OSError as error:
        raise HarlabError(
            f"the tables cannot be written ({error.strerror}). {_how_to_go_on(sweep)}"
        ) from None
    if best and not best.export_fault and _is_exported_unasked(best):
        _export(best)
    if causes := list(sweep.unfinished().items()):
        if len(sweep.jobs) == 1:
            raise HarlabError(": ".join(map(str, causes[0])))
        sys.exit(f"harlab: {_what_is_left(sweep)}")


def _show_results(sweep: Sweep) -> Result | None:
    """Return the one to export. A benchmark's jobs are on different data, so none is the best."""
    if not (results := sweep.results()):
        return None
    runs = scores.stacked(scores.runs, results)
    board = leaderboard.summarise(results, runs)
    write_spreadsheet(sweep.folder / "runs.csv", runs)
    write_spreadsheet(sweep.folder / "comparison.csv", board)
    for table in (scores.per_placement, scores.per_person):
        write_spreadsheet(sweep.folder / f"{table.__name__}.csv", scores.stacked(table, results))
    print(f"\n{scores_table(board)}\n")
    protocols: dict[str, list[str]] = {}
    for result in results:
        protocols.setdefault(scores.who_was_tested(result), []).append(result.name)
    for protocol, names in protocols.items():
        print(f"{'; '.join(names)}: {protocol}" if len(protocols) > 1 else protocol)
    if board["simulated"].any():
        print("These numbers come from simulated recordings.")
    if board["leaky"].any():
        print(
            "Leaky: the test people or their data were seen before, so new people may score less."
        )
    for line in (line for result in results for line in fine_tuning_verdict(result)):
        print(line)
    if not ((best := best_of(results)).export_fault or _is_exported_unasked(best)):
        print(f"Not every fold was run, so each file is one fold's. {_how_to_export(best)}")
    for result in results:
        if len(pieces := continuous.timelines(result)):
            from harlab.evaluation import figures  # Matplotlib is slow to import.

            figure = figures.timeline_figure(pieces, result.classes)
            figures.mark(figure, result.simulated, result.leaky)
            figures.save_figure(figure, file := result.folder / "timeline.png")
            print(f"One recording as {result.name} predicts it: {file}")
    for result in results:
        no_file = result.export_fault and f"no ONNX file: {result.export_fault}"
        print(f"{result.name}: {no_file or result.model_file}", flush=True)
    is_benchmark = bool(best.config.get("benchmark"))
    if len(results) > 1 or is_benchmark or folds.target_column(best):
        # SciPy and Matplotlib are slow to import.
        from harlab.evaluation.contents import Comparison
        from harlab.evaluation.publication import print_comparison

        print()
        try:
            print_comparison(Comparison(results), sweep.folder / "comparison")
        except HarlabError as error:
            print(f"No paired tests: {error}.")
    return None if is_benchmark else best


def _is_exported_unasked(result: Result) -> bool:
    """A run of some folds is only a trial, but fine-tuning is done for the sake of its model."""
    return folds.ran_every_fold(result) or "origin_sha256" in result.config["model"]


def _export(best: Result) -> None:
    print()
    if not (folder := export_folder(best)).exists():  # A resumed sweep may have made it.
        try:
            export_result(best)
        except (KeyboardInterrupt, SystemExit, OSError):  # Lightning answers Ctrl-C with an exit.
            print(f"harlab: the scores are kept. {_how_to_export(best)}", file=sys.stderr)
            raise
    print(describe(folder), flush=True)


def _how_to_export(result: Result) -> str:
    command = shlex.join(["harlab", "export", result.folder.as_posix()])
    return f"To train {result.name} on everyone, run `{command}`."


def _what_is_left(sweep: Sweep) -> str:
    left = sweep.unfinished()
    lines = [f"{len(sweep.jobs) - len(left)} of {len(sweep.jobs)} jobs finished."]
    lines += [f"  {name}: {cause or 'not finished'}" for name, cause in left.items()]
    return "\n".join([*lines, _how_to_go_on(sweep)] if left else lines)


def _how_to_go_on(sweep: Sweep) -> str:
    resume = shlex.join(["harlab", "train", "--resume", sweep.folder.as_posix()])
    return f"To go on, run `{resume}`. After a change of conf/, repeat your command instead."
