"""Compose params.yaml and conf/ with Hydra, and write each stage's settings to settings.yaml."""

import json
from pathlib import Path
from typing import Any

import yaml

from harlab.errors import one_line_errors
from harlab.paths import PACKAGE, PIPELINE_FILE, SETTINGS
from harlab.pipeline import dependencies, settings
from harlab.pipeline.compose import compose_for_stage, read_params
from harlab.pipeline.parallel import run_in_parallel
from harlab.stages.entry import DEPENDS_ON, require_current_pipeline
from harlab.storage import FORMAT_VERSION, write_text

_HEADER = "# Written by the stage `plan`. Edit params.yaml and conf/, not this file.\n"
# A model may choose its own features, so its section has them on record.
_OF_EACH_MODEL = ("features", "choices")


def stage_settings() -> dict[str, settings.Settings]:
    experiment, models = compose_for_stage(), read_params()["models"]
    limits = experiment.export
    composed = run_in_parallel(lambda name: compose_for_stage(f"model={name}"), models, None)
    package = settings.package(experiment)
    for key in _OF_EACH_MODEL:
        del package["config"][key]
    return {
        **settings.preparation(experiment),
        **{
            f"train@{name}": settings.train(each) | each.settings(*_OF_EACH_MODEL)
            for name, each in zip(models, composed, strict=True)
        },
        "package": package,
        "evaluate": {"models": models, **limits.model_dump(exclude={"int8"})},
        "refit": {},
        "export": {"credits": settings.credits(experiment), "int8": limits.int8},
        "report": {
            "credits": settings.credits(experiment),
            "protocol": experiment.choices["split"],
        },
        "track": {"models": models},
    }


def write_settings(stages: dict[str, settings.Settings], pipeline: Path, **others: Any) -> None:
    """Write the settings.yaml beside a pipeline's file. The stage `a@b` has the section `a.b`."""
    content = {"format_version": FORMAT_VERSION, **others}
    content["libraries"] = {
        name: dependencies.public_versions(name) for name in dependencies.LIBRARIES
    }
    for name, own in json.loads(json.dumps(stages)).items():
        depends_on = {"layout": dependencies.layout_digest(own), **dependencies.outside_of(own)}
        # In a checkout, DVC watches the sources itself.
        if Path("src/harlab").resolve() != PACKAGE.resolve():
            depends_on["harlab"] = dependencies.source_digest(name.partition("@")[0], pipeline)
        section = content
        for key in name.replace("@", ".", 1).split("."):  # DVC takes a dot for a level.
            section = section.setdefault(key, {})
        section |= own | {DEPENDS_ON: depends_on}
    text = yaml.safe_dump(
        content, sort_keys=False, default_flow_style=None, allow_unicode=True, width=100
    )
    write_text(pipeline.with_name(SETTINGS.name), _HEADER + text)


if __name__ == "__main__":
    with one_line_errors():
        require_current_pipeline()
        # No stage depends on `workers`, which changes no result.
        write_settings(stage_settings(), PIPELINE_FILE, workers=compose_for_stage().workers)
