"""The result as one JSON object."""

from dataclasses import asdict
from typing import Any

from harlab.analysis.history import history
from harlab.analysis.nights import SLEEP_FIGURES, Night, nights_of
from harlab.analysis.summary import Summary
from harlab.inference import Model, Person, Totals
from harlab.inference.energy import has_mets

FORMAT_VERSION = 2


def summary_object(summary: Summary) -> dict[str, Any]:
    model, person = summary.model, summary.person
    return {
        **result_object(summary.totals, model, summary.smoothing, person),
        **_sleep_and_enmo(summary.totals),
        "nights": [_night_object(each) for each in nights_of(summary.analyses)],
        "recordings": [
            {
                "source": analysis.recording.source,
                "start": analysis.recording.start and analysis.recording.start.isoformat(),
                "duration_seconds": round(analysis.duration, 3),
                **_totals_object(analysis.totals, model, person),
                **_sleep_and_enmo(analysis.totals),
                "calibration_error_mg": _tenths(analysis.measurement.calibration.error_mg),
                "found": asdict(analysis.found),
            }
            for analysis in summary.analyses
        ],
        "history": {
            period: {
                name: _totals_object(each, model, person) | _sleep_and_enmo(each)
                for name, each in known.items()
            }
            for period, known in history(summary).items()
        },
        "clock": summary.zone_mark.strip() or "local",
        "undated_seconds": round(summary.undated.spanned_seconds, 3),
        "duplicates": summary.duplicates,
        "errors": summary.errors,
    }


def result_object(
    totals: Totals, model: Model, smoothing: str, person: Person | None
) -> dict[str, Any]:
    """The keys that the results of files and of live input share."""
    return {
        "format_version": FORMAT_VERSION,
        **_totals_object(totals, model, person),
        "model": {"file": model.path.name, "task": model.info.task, "classes": model.classes},
        "smoothing": smoothing,
    }


def _totals_object(totals: Totals, model: Model, person: Person | None) -> dict[str, Any]:
    content: dict[str, Any] = {
        "seconds": _rounded(totals.seconds),
        "unclassified_seconds": round(totals.unclassified_seconds, 3),
        "not_worn_seconds": round(totals.not_worn_seconds, 3),
        "idle_seconds": round(totals.idle_seconds, 3),
        "all_idle_seconds": round(totals.all_idle_seconds, 3),
        "steps": round(totals.steps),
        "cadence": _tenths(totals.cadence),
        "brisk_minutes": round(totals.brisk_seconds / 60, 3),
    }
    if has_mets(model.info):
        content["seconds_by_intensity"] = _rounded(totals.seconds_by_intensity)
        content["mvpa_seconds"] = round(totals.mvpa_seconds, 3)
        content["met_hours"] = round(totals.met_hours, 5)
    if totals.seconds_by_activity:
        content["seconds_by_activity"] = _rounded(totals.seconds_by_activity)
    if parts := totals.seconds_by_part(model.info.class_parts):
        content["seconds_by_part"] = {part: _rounded(seconds) for part, seconds in parts.items()}
    if person:
        kcal = {"gross": totals.gross_kcal(person), "net": totals.net_kcal(person)}
        content["kcal"] = _rounded(kcal)
    return content


def _sleep_and_enmo(totals: Totals) -> dict[str, float | None]:
    """The keys of sleep and ENMO, which live input's result does not have."""
    seconds = _rounded({f"{n}_seconds": getattr(totals, f"{n}_seconds") for n in SLEEP_FIGURES})
    known = seconds if totals.sleep_sought_seconds else dict.fromkeys(seconds)
    return {**known, "enmo_mg": totals.enmo_mg and round(max(totals.enmo_mg, 0), 2)}


def _night_object(night: Night) -> dict[str, Any]:
    content = {name: value or None for name, value in asdict(night).items()}
    figures = {"sleep_seconds": night.sleep_seconds, "efficiency": night.efficiency or 0}
    return content | _rounded(figures) | {"valid": night.valid}


def _tenths(value: float | None) -> float | None:
    return value and round(value, 1)


def _rounded(values: dict[str, float]) -> dict[str, float]:
    return {name: round(value, 3) for name, value in values.items()}
