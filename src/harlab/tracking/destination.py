"""Where results go in MLflow, and what their runs are called there."""

from dataclasses import dataclass, field

from harlab.results import Result


@dataclass(frozen=True)
class Destination:
    """An MLflow experiment. Within one `group` of it, a result is logged once."""

    experiment: str
    group: str
    # The swept settings of each result, by its name.
    settings: dict[str, dict[str, str]] = field(default_factory=dict)

    def settings_of(self, result: Result) -> dict[str, str]:
        """A fine-tuning baseline is named `model: baseline`, and has that model's settings."""
        model = result.name.rpartition(": ")[0]
        return dict(self.settings.get(result.name) or self.settings.get(model, {}))

    def run_name(self, result: Result) -> str:
        """The swept settings come first and abbreviated, as the UI truncates long names."""
        name = result.name
        if swept := self.settings_of(result):
            model = swept.pop("model", None)
            short = [key.rpartition(".")[2] for key in swept]
            keys = short if len(set(short)) == len(short) else swept
            parts = [f"{key}={value}" for key, value in zip(keys, swept.values(), strict=True)]
            baseline = "" if name in self.settings else f": {name.rpartition(': ')[2]}"
            name = ", ".join(filter(None, [*parts, model])) + baseline
        marks = [mark for mark in ("leaky", "simulated") if getattr(result, mark)]
        return f"{name} ({', '.join(marks)})" if marks else name
