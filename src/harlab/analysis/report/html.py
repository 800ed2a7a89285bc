"""The result as one HTML page, with no scripts and no requests."""

from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from harlab import __version__
from harlab.analysis.epochs import epochs_of
from harlab.analysis.guideline import weeks_of
from harlab.analysis.history import history
from harlab.analysis.nights import nights_of
from harlab.analysis.report.actogram import NOT_WORN, OTHER_COLOURS, class_colours, day_strips
from harlab.analysis.report.findings import findings_lines, name_of, read_alike
from harlab.analysis.report.json import FORMAT_VERSION
from harlab.analysis.report.text import class_rows, clock, finer_rows, printable, title_of
from harlab.analysis.report.timelines import WIDTH, charts_of
from harlab.analysis.summary import Summary
from harlab.inference.energy import GUIDELINE_MINUTES, MetEstimator
from harlab.inference.sleep_periods import HOUR
from harlab.storage import write_text

_MOST_CLASSES = 7  # With more, those that never occurred are left out.


def write_html(path: Path, template: str, **values: object) -> None:
    """Fill a template, which is named by its path in `harlab.analysis`."""
    environment = Environment(
        loader=PackageLoader("harlab.analysis", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"clock": clock, "printable": printable, "class_rows": class_rows}
    constants = {"version": __version__, "guideline_minutes": GUIDELINE_MINUTES}
    write_text(path, environment.get_template(template).render(**constants, **values))


def write_report(summary: Summary, path: Path) -> None:
    totals, classes = summary.totals, summary.model.classes
    shown = [name for name in classes if totals.seconds[name] or len(classes) <= _MOST_CLASSES]
    colours = class_colours(shown)
    periods = history(summary)
    is_long = totals.spanned_seconds > HOUR
    write_html(
        path,
        "report/page.html.jinja",
        summary=summary,
        totals=totals,
        title=title_of(summary.model),
        has_curves=MetEstimator(summary.model.info).has_curves,
        weeks=weeks_of(periods.get("day", {}), summary.undated, summary.zone_mark),
        colours=colours | ({NOT_WORN: OTHER_COLOURS[NOT_WORN]} if totals.not_worn_seconds else {}),
        strip_colours=colours | OTHER_COLOURS,
        days=day_strips(epochs_of(summary.analyses, 60), 2) if is_long else {},
        nights=nights_of(summary.analyses),
        parts=finer_rows(totals, summary.model),
        hours=periods.pop("hour", {}),
        periods=periods,
        undated_seconds=summary.undated.spanned_seconds,
        charts=charts_of(summary),
        findings={
            name_of(group): findings_lines(*(each.found for each in group))
            for group in read_alike(summary.analyses)
        },
        width=WIDTH,
        format_version=FORMAT_VERSION,
    )
