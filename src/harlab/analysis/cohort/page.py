"""One page for the cohort, on which a bad file shows at a glance, with a methods paragraph."""

from pathlib import Path
from typing import Any

import onnxruntime

from harlab.analysis.cohort.cache import Settings
from harlab.analysis.cohort.columns import person_columns
from harlab.analysis.cohort.inclusion import Cohort, PersonReport
from harlab.analysis.cohort.tables import FORMAT_VERSION
from harlab.analysis.report.actogram import OTHER_COLOURS, class_colours, day_strips
from harlab.analysis.report.html import write_html
from harlab.runtime import ModelInfo

_CELL_MINUTES, _MOST_DAYS = 20, 14
# A column is flagged when it exceeds its limit.
_FLAGS = {
    "calibration_error_mg": (10, "calibration is off by {:.0f} mg"),
    "clipped_minutes": (5, "{:,.0f} minutes clipped"),
    "missing_minutes": (60, "{:,.0f} minutes missing"),
}


def write_page(
    path: Path,
    sections: list[dict[str, Any]],
    cohort: Cohort,
    settings: Settings,
    doubts: list[str],
) -> None:
    given = {name: value for name, value in vars(settings.options).items() if value is not None}
    write_html(
        path,
        "cohort/page.html.jinja",
        people=sorted(sections, key=lambda each: -each["trouble"]),
        doubts=doubts,
        colours=class_colours(cohort.info.classes) | OTHER_COLOURS,
        cohort=cohort,
        settings=settings,
        overrides=", ".join(f"{name.replace('_', ' ')} {value}" for name, value in given.items()),
        runtime=onnxruntime.__version__,
        format_version=FORMAT_VERSION,
    )


def section_of(report: PersonReport, info: ModelInfo) -> dict[str, Any]:
    """What the page shows of one person."""
    row: dict[str, Any] = person_columns(report, info)
    flags = [text.format(row[n]) for n, (most, text) in _FLAGS.items() if (row[n] or 0) > most]
    return {
        "label": report.participant.label,
        "row": row,
        "lines": report.days.errors + flags,
        "trouble": 2 * bool(report.exclusion or report.days.errors) + bool(flags),
        "days": dict(list(day_strips(report.minutes, _CELL_MINUTES).items())[:_MOST_DAYS]),
        "valid_dates": report.valid_dates,
    }
