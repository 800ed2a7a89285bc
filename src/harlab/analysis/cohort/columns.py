"""The columns of a cohort's tables of epochs, days, nights and people."""

from collections.abc import Iterable
from datetime import date, timedelta
from statistics import fmean
from typing import Any

import numpy as np

from harlab.analysis import bouts
from harlab.analysis.cohort.cache import PersonDays
from harlab.analysis.cohort.inclusion import PersonReport
from harlab.analysis.nights import SLEEP_FIGURES, Night
from harlab.inference import Totals
from harlab.inference.energy import has_mets, reports_intensities
from harlab.runtime import ModelInfo

# What was not measured is NaN.
Row = dict[str, Any]
_DEVICE_COLUMNS = (
    "device", "rate_hz", "clipped_minutes", "uncalibrated_error_mg", "calibration_error_mg"
)  # fmt: skip
_SATURDAY = 5
# The field's names for light, moderate and vigorous physical activity.
_SHORT_NAMES = {"light": "lpa", "moderate": "mpa", "vigorous": "vpa"}


def amount_columns(totals: Totals, info: ModelInfo) -> Row:
    """The columns that days and epochs share. For epochs, `totals` holds arrays."""
    columns: Row = {}

    def add(name: str, value: Any, basis: Any = 1, prefix: str = "found_") -> None:
        """A model may name a class like a column, which then gets the prefix."""
        columns[prefix + name if name in columns else name] = np.where(basis > 0, value, np.nan)

    worn, by_intensity = totals.classified_seconds, totals.seconds_by_intensity
    add("wear_minutes", worn / 60)
    add("not_worn_minutes", totals.not_worn_seconds / 60)
    for name in ["sedentary"] if reports_intensities(info) else totals.seconds:
        add(f"{name}_minutes", totals.seconds[name] / 60, worn, "class_")
    energy = {f"{short}_minutes": by_intensity[name] / 60 for name, short in _SHORT_NAMES.items()}
    energy |= {"mvpa_minutes": totals.mvpa_seconds / 60, "met_hours": totals.met_hours}
    for name, value in energy.items():
        add(name, value, worn * has_mets(info), "estimated_")
    for name in ("waking_wear", "unclassified", "idle", "all_idle"):
        add(f"{name}_minutes", getattr(totals, f"{name}_seconds") / 60)
    add("steps", totals.steps, worn)
    add("cadence", 60 * _ratio(totals.steps, totals.stepping_seconds))
    add("brisk_minutes", totals.brisk_seconds / 60, worn)
    for name, seconds in totals.seconds_by_activity.items():
        add(f"{name}_minutes", seconds / 60, worn, "activity_")
    for name in SLEEP_FIGURES:
        add(f"{name}_minutes", getattr(totals, f"{name}_seconds") / 60, totals.sleep_sought_seconds)
    add("enmo_mg", _ratio(totals.enmo_mg_seconds, totals.enmo_seconds).clip(0))
    return columns


def day_columns(days: PersonDays, day: str, info: ModelInfo) -> Row:
    totals = days.totals.get(day) or Totals.zero(info)
    columns = {name: float(value) for name, value in amount_columns(totals, info).items()}
    if not totals.sleep_period_seconds:  # The night was not recorded, or not found.
        columns |= dict.fromkeys(_sleep_names(columns), np.nan)
    own_bouts = days.bouts.get(day, {}) if totals.classified_seconds else {}
    columns |= {name: own_bouts.get(name, np.nan) for name in bouts.COLUMNS}
    counts = (name for name in ("steps", *bouts.COUNTS) if not np.isnan(columns[name]))
    return columns | {name: round(columns[name]) for name in counts}


def night_columns(night: Night) -> Row:
    period, sleep = (night.period_seconds or np.nan) / 60, (night.sleep_seconds or np.nan) / 60
    return {
        "period_minutes": period,
        "sleep_minutes": sleep,
        "efficiency_percent": 100 * sleep / period,
    }


def person_columns(report: PersonReport, info: ModelInfo) -> dict[str, object]:
    days, names = report.days, list(day_columns(report.days, "", info))
    nights = [each for each in days.nights if each.valid]
    sleep, period = _sleep_names(names)
    valid = [(_is_weekend(day), day_columns(days, day, info)) for day in report.valid_dates]
    # Midnight splits nights, so the means of sleep are of valid nights, each on the day after it.
    rows = [(kind, own | {sleep: np.nan, period: np.nan}) for kind, own in valid] + [
        (_is_weekend(e.date, 1), {sleep: e.sleep_seconds / 60, period: e.period_seconds / 60})
        for e in nights
        if e.date
    ]
    weekdays, weekend = (_means([r for kind, r in rows if kind == k], names) for k in (False, True))
    means = {"mean": _means([r for _, r in rows], names), "weekday": weekdays, "weekend": weekend}
    means["weighted"] = {name: (5 * weekdays[name] + 2 * weekend[name]) / 7 for name in names}
    means["night"] = _means([*map(night_columns, nights)], night_columns(Night("", False)))
    return {
        "included": not report.exclusion,
        "exclusion": report.exclusion,
        "days": sum(map(bool, days.totals)),
        "valid_days": len(valid),
        "valid_weekdays": sum(not kind for kind, _ in valid),
        "valid_weekend_days": sum(kind for kind, _ in valid),
        "valid_nights": len(nights),
        "errors": len(days.errors),
        **{name: days.device.get(name) for name in _DEVICE_COLUMNS},
        "missing_minutes": sum(each.unclassified_seconds for each in days.totals.values()) / 60,
        **{f"{kind}_{name}": value for kind, own in means.items() for name, value in own.items()},
    }


def _sleep_names(columns: Iterable[str]) -> list[str]:
    names = "sleep_minutes", "sleep_period_minutes"
    return [f"found_{name}" if f"found_{name}" in columns else name for name in names]


def _ratio(amount: Any, seconds: Any) -> np.ndarray:
    return amount / np.where(seconds > 1e-3, seconds, np.nan)


def _is_weekend(day: str, days_later: int = 0) -> bool:
    return (date.fromisoformat(day) + timedelta(days_later)).weekday() >= _SATURDAY


def _means(rows: list[Row], names: Iterable[str]) -> Row:
    known = {n: [row[n] for row in rows if not np.isnan(row.get(n, np.nan))] for n in names}
    return {name: fmean(values) if values else np.nan for name, values in known.items()}
