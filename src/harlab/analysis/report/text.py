"""The result as text for a terminal."""

from harlab.analysis.guideline import Week, weeks_of
from harlab.analysis.history import history
from harlab.analysis.nights import Night, nights_of
from harlab.analysis.phones import PHONE_NOTE
from harlab.analysis.report.findings import (
    MOST_LISTED,
    findings_lines,
    name_of,
    named_together,
    read_alike,
)
from harlab.analysis.summary import Analysis, Summary
from harlab.inference import Model, Person, Totals
from harlab.inference.energy import GUIDELINE_MINUTES, MetEstimator, reports_intensities
from harlab.inference.sleep_periods import LEAST_PERIOD_SECONDS

# With more classes than this, those that never occurred are left out.
_MOST_ROWS = 12
# With more days than this, so are those that lie wholly in a gap.
_MOST_DAYS = 31


def summary_text(summary: Summary) -> str:
    lines: list[str] = []
    for group in read_alike(summary.analyses):
        lines += map(_heading, named_together(group))
        lines += [f"  {line}" for line in findings_lines(*(each.found for each in group))]
    lines += [f"{line}; counted once" for line in summary.duplicates[:MOST_LISTED]]
    if more := summary.duplicates[MOST_LISTED:]:
        lines.append(f"and {len(more):,} more copies, which --json lists")
    days, mark = history(summary).get("day", {}), summary.zone_mark
    weeks = weeks_of(days, summary.undated, mark)
    lines += ["", *totals_lines(summary.totals, summary.model, summary.person, weeks)]
    lines += [_night_line(each, mark) for each in nights_of(summary.analyses)]
    if sum(e.duration for e in summary.analyses if e.measurement.is_phone) > LEAST_PERIOD_SECONDS:
        lines.append(PHONE_NOTE)
    if len(days) > 1:
        lines.append("")
        for day, totals in days.items():
            if len(days) > _MOST_DAYS and totals.unclassified_seconds == totals.spanned_seconds:
                continue
            spent = [f"{name} {clock(each)}" for name, each in class_rows(totals).items() if each]
            lines.append(f"{day}{mark}  {', '.join(spent)}; {totals.steps:,.0f} steps")
    return "\n".join(map(printable, lines))


def _heading(group: list[Analysis]) -> str:
    first = min(group, key=lambda each: (not each.recording.start, each.unix_start)).recording
    since = f" from {first.start.isoformat(' ', 'seconds')}" if first.start else ""
    since = since.replace("+00:00", " UTC") if first.lacks_zone else since
    return f"{name_of(group)}: {clock(sum(each.duration for each in group))}{since}"


def totals_lines(
    totals: Totals, model: Model, person: Person | None, weeks: list[Week]
) -> list[str]:
    whole = totals.spanned_seconds
    lines = _table(title_of(model), class_rows(totals), whole)
    for part, seconds in finer_rows(totals, model).items():
        lines += ["", *_table(part, seconds, whole)]
    if MetEstimator(model.info).has_curves:
        lines += ["", f"against the WHO's guideline of {GUIDELINE_MINUTES} minutes a week:"]
        lines += [f"  {week.name}: {week.sum_in_words}" for week in weeks]
    lines += ["", f"steps: {totals.steps:,.0f}"]
    if totals.cadence:
        lines[-1] += (
            f" at {totals.cadence:.0f} a minute; {totals.brisk_seconds / 60:.1f} brisk minutes"
        )
    if totals.sleep_seconds:
        awake = clock(totals.waking_sedentary_seconds)
        lines += [f"sleep: {clock(totals.sleep_seconds)}, which leaves {awake} sedentary and awake"]
    if person:
        gross, net = totals.gross_kcal(person), totals.net_kcal(person)
        lines += [f"energy: {gross:.1f} kcal gross, {net:.1f} kcal net"]
    return lines


def title_of(model: Model) -> str:
    return "intensity" if reports_intensities(model.info) else "class"


def class_rows(totals: Totals) -> dict[str, float]:
    """The seconds of each class, then those not worn and unclassified."""
    not_worn = {"not worn": totals.not_worn_seconds} if totals.not_worn_seconds else {}
    return totals.seconds | not_worn | {"unclassified": totals.unclassified_seconds}


def finer_rows(totals: Totals, model: Model) -> dict[str, dict[str, float]]:
    """The classified time divided again, by activity, or by each part of the classes."""
    by_activity = {"activity": totals.seconds_by_activity} if totals.seconds_by_activity else {}
    return by_activity | totals.seconds_by_part(model.info.class_parts)


def clock(seconds: float) -> str:
    minutes, second = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{second:02}"


def printable(text: str) -> str:
    """Replace control characters, as names from files must not steer a terminal."""
    return "".join(character if character.isprintable() else "?" for character in text)


def _night_line(night: Night, mark: str) -> str:
    when = f" of {night.date}, {night.onset[11:]} to {night.waking[11:]}{mark}"
    spent = f"{clock(night.sleep_seconds)} asleep of {clock(night.period_seconds)}"
    caveat = "" if night.valid else "; not recorded whole"
    return f"night{when if night.date else ''}: {spent}{caveat}"


def _table(title: str, seconds: dict[str, float], whole: float) -> list[str]:
    width = max(map(len, [title, *seconds]))
    return [f"{title:{width}}  {'h:mm:ss':>9}  {'minutes':>8}  {'share':>6}"] + [
        f"{name:{width}}  {clock(spent):>9}  {spent / 60:8.1f}  {spent / whole:6.1%}"
        for name, spent in seconds.items()
        if spent or len(seconds) <= _MOST_ROWS
    ]
