"""The columns of a cohort's tables of days, nights and people."""

import math
from collections.abc import Iterable
from datetime import date

from harlab.analysis import bouts
from harlab.analysis.cohort.cache import PersonDays
from harlab.analysis.cohort.inclusion import PersonReport
from harlab.analysis.nights import Night
from harlab.inference import Totals
from harlab.inference.activities import Activities
from harlab.runtime import ModelInfo

Row = dict[str, float | None]
_DEVICE_COLUMNS = (
    "device", "rate_hz", "clipped_minutes", "uncalibrated_error_mg", "calibration_error_mg"
)  # fmt: skip
_FIRST_WEEKEND_DAY = 5
# The field's names for light, moderate and vigorous physical activity.
INTENSITY_COLUMNS = {"lpa_minutes": "light", "mpa_minutes": "moderate", "vpa_minutes": "vigorous"}


def day_columns(days: PersonDays, day: str) -> Row:
    totals, own_bouts = days.totals[day], days.bouts.get(day, {})
    columns: Row = {
        "wear_minutes": totals.classified_seconds / 60,
        "not_worn_minutes": totals.not_worn_seconds / 60,
        "idle_minutes": totals.idle_seconds / 60,
        "unclassified_minutes": totals.unclassified_seconds / 60,
        **{f"{name}_minutes": seconds / 60 for name, seconds in totals.seconds.items()},
        "steps": round(totals.steps),
        "cadence": totals.cadence and round(totals.cadence, 1),
        "brisk_minutes": totals.brisk_seconds / 60,
    }
    for name, seconds in totals.seconds_by_activity.items():
        columns[unique_name(columns, f"{name}_minutes", "activity_")] = seconds / 60
    for name in ("sleep", "sleep_period", "waking_sedentary", "daytime_sedentary", "all_idle"):
        minutes = getattr(totals, f"{name}_seconds") / 60
        columns[unique_name(columns, f"{name}_minutes", "found_")] = minutes
    columns["enmo_mg"] = totals.enmo_mg and max(totals.enmo_mg, 0)
    counts = {name: round(own_bouts[name]) for name in bouts.COUNTS if name in own_bouts}
    columns |= {name: own_bouts.get(name) for name in bouts.COLUMNS} | counts
    energy = {
        n: totals.seconds_by_intensity.get(own, 0) / 60 for n, own in INTENSITY_COLUMNS.items()
    }
    energy |= {"mvpa_minutes": totals.mvpa_seconds / 60, "met_hours": totals.met_hours}
    # A model may lack METs, and so may the days that an earlier release cached.
    is_known = totals.seconds_by_intensity and not math.isnan(totals.met_hours)
    for name, value in energy.items():
        columns[unique_name(columns, name, "estimated_")] = value if is_known else None
    return columns


def blank_day(info: ModelInfo) -> Row:
    return day_columns(PersonDays(totals={"": Totals.zero(info.classes, Activities(info))}), "")


def unique_name(taken: Iterable[str], name: str, prefix: str) -> str:
    """The name, or the prefixed name if it is taken: a model may name a class like a column."""
    return prefix + name if name in taken else name


def night_columns(night: Night) -> Row:
    return {
        "period_minutes": night.period_seconds / 60,
        "sleep_minutes": night.sleep_seconds / 60,
        "efficiency_percent": night.efficiency and 100 * night.efficiency,
    }


def person_columns(report: PersonReport, info: ModelInfo) -> dict[str, object]:
    days, names = report.days, list(blank_day(info))
    valid = {day: day_columns(days, day) for day in report.valid_dates}
    weekend = [own for day, own in valid.items() if _is_weekend(day)]
    weekdays = [own for day, own in valid.items() if not _is_weekend(day)]
    nights = [night_columns(each) for each in days.nights if each.valid]
    means = {"mean": _means(valid.values(), names)}
    means |= {"weekday": _means(weekdays, names), "weekend": _means(weekend, names)}
    means["weighted"] = {
        name: _week(means["weekday"][name], means["weekend"][name]) for name in names
    }
    means["night"] = _means(nights, list(night_columns(Night("", False))))
    return {
        "included": not report.exclusion,
        "exclusion": report.exclusion,
        "days": sum(map(bool, days.totals)),
        "valid_days": len(valid),
        "valid_weekdays": len(weekdays),
        "valid_weekend_days": len(weekend),
        "valid_nights": len(nights),
        "errors": len(days.errors),
        **{name: days.device.get(name) for name in _DEVICE_COLUMNS},
        "missing_minutes": sum(each.unclassified_seconds for each in days.totals.values()) / 60,
        **{f"{kind}_{name}": value for kind, own in means.items() for name, value in own.items()},
    }


def _is_weekend(day: str) -> bool:
    return date.fromisoformat(day).weekday() >= _FIRST_WEEKEND_DAY


def _means(rows: Iterable[Row], names: list[str]) -> Row:
    rows = list(rows)
    known = {
        name: [value for row in rows if (value := row.get(name)) is not None] for name in names
    }
    return {name: sum(values) / len(values) if values else None for name, values in known.items()}


def _week(weekday: float | None, weekend: float | None) -> float | None:
    """The mean day of a week of five weekdays and two weekend days."""
    return None if weekday is None or weekend is None else (5 * weekday + 2 * weekend) / 7
