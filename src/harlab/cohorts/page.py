"""One page for the cohort, on which a bad file shows at a glance, with a methods paragraph."""

from pathlib import Path
from typing import Any

import onnxruntime

from harlab import __version__
from harlab.cohorts.days import Settings
from harlab.cohorts.figures import person_figures
from harlab.cohorts.study import Member, Study
from harlab.cohorts.tables import FORMAT_VERSION
from harlab.storage import write_text
from harlab.summary.day_strips import OTHER_COLOURS, class_colours, day_strips
from harlab.summary.html_output import templates

_CELL_MINUTES, _MOST_DAYS = 20, 14
# Beyond these, a figure is flagged.
_MOST = {"calibration_error_mg": 10, "clipped_minutes": 5, "missing_minutes": 60}
_FLAGS = {
    "calibration_error_mg": "calibration is off by {:.0f} mg",
    "clipped_minutes": "{:,.0f} minutes clipped",
    "missing_minutes": "{:,.0f} minutes missing",
}


def write_page(path: Path, study: Study, settings: Settings, doubts: list[str]) -> None:
    people = sorted((_person(each, study) for each in study), key=lambda each: -each["trouble"])
    given = {name: value for name, value in vars(settings.options).items() if value is not None}
    page = (
        templates()
        .get_template("cohorts/page.html.jinja")
        .render(
            people=people,
            doubts=doubts,
            colours=class_colours(study.info.classes) | OTHER_COLOURS,
            study=study,
            settings=settings,
            overrides=", ".join(
                f"{name.replace('_', ' ')} {value}" for name, value in given.items()
            ),
            version=__version__,
            runtime=onnxruntime.__version__,
            format_version=FORMAT_VERSION,
        )
    )
    write_text(path, page)


def _person(member: Member, study: Study) -> dict[str, Any]:
    figures: dict[str, Any] = person_figures(member, study.info)
    flags = [_FLAGS[n].format(figures[n]) for n, most in _MOST.items() if (figures[n] or 0) > most]
    strips = day_strips(study.minutes(member), _CELL_MINUTES)
    return {
        "label": member.participant.label,
        "member": member,
        "figures": figures,
        "flags": flags,
        "trouble": 2 * bool(member.exclusion or member.days.errors) + bool(flags),
        "days": dict(list(strips.items())[:_MOST_DAYS]),
    }
