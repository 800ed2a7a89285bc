"""The result for programs."""

from dataclasses import asdict
from typing import Any

from harlab.inference import Model, Person, Totals
from harlab.summary.history import history, undated
from harlab.summary.summary import Summary

FORMAT_VERSION = 1


def summary_object(summary: Summary) -> dict[str, Any]:
    model, person = summary.model, summary.person
    return {
        **result_object(summary.totals, model, summary.smoothing, person),
        "recordings": [
            {
                "source": entry.recording.source,
                "start": entry.recording.start and entry.recording.start.isoformat(),
                "duration_seconds": round(entry.measured.duration, 3),
                **_totals_object(entry.totals, model, person),
                "found": asdict(entry.found),
            }
            for entry in summary.entries
        ],
        "history": {
            period: {name: _totals_object(each, model, person) for name, each in known.items()}
            for period, known in history(summary).items()
        },
        "undated_seconds": round(undated(summary).spanned_seconds, 3),
        "duplicates": summary.duplicates,
        "errors": summary.errors,
    }


def result_object(
    totals: Totals, model: Model, smoothing: str, person: Person | None
) -> dict[str, Any]:
    """What files and a live stream have in common."""
    return {
        "format_version": FORMAT_VERSION,
        **_totals_object(totals, model, person),
        "model": {"file": model.path.name, "task": model.info.task, "classes": model.info.classes},
        "smoothing": smoothing,
    }


def _totals_object(totals: Totals, model: Model, person: Person | None) -> dict[str, Any]:
    content: dict[str, Any] = {
        "seconds": _rounded(totals.seconds),
        "unclassified_seconds": round(totals.unclassified_seconds, 3),
        "not_worn_seconds": round(totals.not_worn_seconds, 3),
        "idle_seconds": round(totals.idle_seconds, 3),
        "steps": round(totals.steps),
        "cadence": totals.cadence and round(totals.cadence, 1),
        "brisk_minutes": round(totals.brisk_seconds / 60, 3),
    }
    if totals.seconds_by_activity:
        content["seconds_by_activity"] = _rounded(totals.seconds_by_activity)
    if parts := totals.seconds_by_part(model.info.class_parts):
        content["seconds_by_part"] = {part: _rounded(seconds) for part, seconds in parts.items()}
    if person:
        kcal = {"gross": totals.gross_kcal(person), "net": totals.net_kcal(person)}
        content["kcal"] = _rounded(kcal)
    return content


def _rounded(values: dict[str, float]) -> dict[str, float]:
    return {name: round(value, 3) for name, value in values.items()}
