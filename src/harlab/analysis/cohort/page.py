"""One page for the cohort, on which a bad file shows at a glance, with a methods paragraph."""

from pathlib import Path
from typing import Any

import onnxruntime

from harlab.analysis.bouts import GAP_MINUTES
from harlab.analysis.cohort.cache import Settings
from harlab.analysis.cohort.columns import person_columns
from harlab.analysis.cohort.inclusion import Cohort, PersonReport
from harlab.analysis.cohort.tables import FORMAT_VERSION
from harlab.analysis.guideline import Week
from harlab.analysis.report.actogram import OTHER_COLOURS, class_colours, day_strips
from harlab.analysis.report.html import write_html
from harlab.inference import Totals, sleep_periods, wear
from harlab.inference.activities import Activities
from harlab.inference.energy import MetEstimator, classes_of, has_mets, reports_intensities
from harlab.inference.model import SHIPPED_MODEL
from harlab.storage import sha256_of

_CELL_MINUTES, _MOST_DAYS, _MOST_SHOWN = 20, 14, 1000
_SHOWN_COLUMNS = "exclusion", "days", "valid_days", "valid_nights", "errors", "device", "rate_hz"
# A column is flagged when it exceeds its limit.
_FLAGS = {
    "calibration_error_mg": (10, "calibration is off by {:.0f} mg"),
    "clipped_minutes": (5, "{:,.0f} minutes clipped"),
    "missing_minutes": (60, "{:,.0f} minutes missing"),
}


def write_page(path: Path, cohort: Cohort, settings: Settings, warnings: list[str]) -> None:
    sections = [_section(report, cohort, place) for place, report in enumerate(cohort)]
    given = {name: value for name, value in vars(settings.options).items() if value is not None}
    days = [each["day"] for each in sections if each["day"]]
    write_html(
        path,
        "cohort/page.html.jinja",
        people=sorted(sections, key=lambda each: each["severity"], reverse=True),
        most_shown=_MOST_SHOWN,
        warnings=warnings,
        wear=wear,
        gap_minutes=GAP_MINUTES,
        periods=sleep_periods,
        colours=class_colours(classes_of(cohort.info)) | OTHER_COLOURS,
        has_mets=has_mets(cohort.info),
        are_intensities=reports_intensities(cohort.info),
        activities=Activities(cohort.info).names,
        has_curves=MetEstimator(cohort.info).has_curves,
        is_shipped=settings.model_sha256 == sha256_of(SHIPPED_MODEL),
        day=_mean_day(days),
        weeks=[Week.of("", sum([each] * 7, Totals({}))) for each in days],
        used={fact for each in sections for fact in each["facts"]},
        cohort=cohort,
        settings=settings,
        overrides=", ".join(f"{name.replace('_', ' ')} {value}" for name, value in given.items()),
        runtime=onnxruntime.__version__,
        format_version=FORMAT_VERSION,
    )


def _section(report: PersonReport, cohort: Cohort, place: int) -> dict[str, Any]:
    """What the page shows of one person. Late in a large cohort, only a flagged one is drawn."""
    row: dict[str, Any] = person_columns(report, cohort.info)
    flags = [text.format(row[n]) for n, (most, text) in _FLAGS.items() if (row[n] or 0) > most]
    severity = (2 if report.exclusion or report.days.errors else 0) + (1 if flags else 0)
    is_drawn = severity or place < _MOST_SHOWN
    strips = day_strips(cohort.minutes(report.participant) if is_drawn else {}, _CELL_MINUTES)
    valid = [report.days.totals[date] for date in report.valid_dates]
    whole, device = sum(report.days.totals.values(), Totals({})), report.days.device
    facts = {name: device.get(f"has_{name}") for name in ("phone", "thermometer")}
    facts |= {"sleep": whole.sleep_sought_seconds, "enmo": whole.enmo_seconds}
    return {
        "day": None if report.exclusion else _mean_day(valid),
        "facts": [name for name, holds in facts.items() if holds],
        "label": report.participant.label,
        "row": {name: row[name] for name in _SHOWN_COLUMNS},
        "lines": report.days.errors + flags,
        "severity": severity,
        "days": dict(list(strips.items())[:_MOST_DAYS]),
        "valid_dates": report.valid_dates,
    }


def _mean_day(days: list[Totals]) -> Totals:
    """The mean time in each class, intensity and activity."""
    kinds = {n: own for n, own in vars(sum(days, Totals({}))).items() if isinstance(own, dict)}
    means: Any = {kind: {n: s / len(days) for n, s in own.items()} for kind, own in kinds.items()}
    return Totals(**means)
