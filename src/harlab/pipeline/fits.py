"""Train one model. A fit is that model trained on one fold, and the final fit on everyone."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from harlab.conventions import FIT_FILE
from harlab.paths import COPIES, FEATURES, SPLITS, WINDOWS
from harlab.pipeline import dependencies, targets
from harlab.pipeline.fine_tuning import pretrained_weights
from harlab.pipeline.own_code import OwnCode
from harlab.pipeline.parallel import run_in_parallel
from harlab.results import seed_folder
from harlab.storage import write_json
from harlab.windows.splits import Splits
from harlab.windows.window_set import Split

if TYPE_CHECKING:  # They import torch, which takes seconds.
    from harlab.training.examples import Pool
    from harlab.training.learner import Curves, Learner

WINDOW_LEARNER = "harlab.training.classic.WindowLearner"
# Keys of a model's file that describe it, and that its learner does not take.
_DESCRIPTIVE = ("cut", "accepts_no_gravity", "origin", "origin_sha256", "from_nothing", "seen")
_RECIPE = ("frame", "imitations", "gyroscope")
_MOST_CHECKED_WINDOWS = 3000


def reads_windows(model: dict[str, Any]) -> bool:
    """Any other model reads features."""
    return "network" in model or model.get("_target_") == WINDOW_LEARNER


def training_settings(config: dict[str, Any]) -> dict[str, Any]:
    """The part of a result's config that the stage `train` had."""
    own = "trainer" if reads_windows(config["model"]) else "features"
    return {key: config[key] for key in ("model", own, *_RECIPE) if key in config}


def learner_settings(settings: dict[str, Any]) -> dict[str, Any]:
    """What a model's learner is built from, and its weights keep on record."""
    model = {key: value for key, value in settings["model"].items() if key not in _DESCRIPTIVE}
    if reads_windows(model):
        model |= {key: settings[key] for key in _RECIPE if key in settings}
    return model


def build_learner(settings: dict[str, Any], **given: Any) -> "Learner":
    """The objects that are `given` take the place of settings of the model."""
    if sha256 := settings["model"].get("origin_sha256"):
        given["pretrained"] = pretrained_weights(str(settings["model"]["origin"]), sha256)
    model = {key: value for key, value in learner_settings(settings).items() if key not in given}
    if "network" in model:  # A plain module's file need not say so.
        model["network"] = {"_partial_": True} | model["network"]
    return targets.build("model", model, **given)


@dataclass(frozen=True)
class Training:
    """`settings` are those of the stage `train`, and the paths are the folders that it reads."""

    name: str
    settings: dict[str, Any]
    windows: Path
    splits: Path
    copies: Path
    # None for a model that reads windows, or that computes features of its own.
    features: Path | None
    given: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def in_pipeline(cls, name: str, settings: dict[str, Any], shared: dict[str, Any]) -> Self:
        """`shared` has the settings of the stage `features`."""
        features = FEATURES if settings["features"] == shared["features"] else None
        return cls(name, settings, WINDOWS, SPLITS, COPIES, features)

    @cached_property
    def learner(self) -> "Learner":
        return build_learner(self.settings, **self.given)

    @cached_property
    def pool(self) -> "Pool":
        from harlab.training.examples import Pool

        extraction = {
            "features": self.settings.get("features"),
            "frame": self.settings.get("frame"),
            "gyroscope": self.settings.get("gyroscope", True),
        }
        factories = {} if reads_windows(self.settings["model"]) else targets.factories(extraction)
        return Pool.load(self.windows, self.copies, self.features, factories)

    def check(self) -> None:
        """Raise what would stop its training, and say if it cannot be exported."""
        from harlab.training.graphs import NotExportable

        def attempt(_: None) -> None:
            try:
                self.learner.check(self.pool.windows.problem, self.pool.extractor)
            except NotExportable as error:
                print(f"{self.name}: scored, but not exported to ONNX: {error}", flush=True)

        # On one thread, as the workers that are forked later would not survive a pool of them.
        run_in_parallel(attempt, [None], 1)

    def write_fits(
        self,
        folder: Path,
        workers: int | None,
        isolated: bool = False,
        weights: Callable[[int], Path] | None = None,
    ) -> None:
        """If training is `isolated`, its death does not end this process.

        Given the file of `weights` for each seed, it trains nothing, and only predicts.
        """
        splits, trainer = Splits.load(self.splits), self.settings.get("trainer", {})
        splits.check_seeds()
        write = self._writer(trainer)

        def fit(seed: int) -> None:
            # A forest's graph takes tens of megabytes, so only its first fold gets one.
            has_graph = reads_windows(self.settings["model"]) or seed == splits.seeds[0]
            print(f"{self.name}: {'restoring' if weights else 'training'} seed {seed}", flush=True)
            trained = weights(seed) if weights else None
            write(seed_folder(folder, seed), splits.of(seed), seed, has_graph, trained)

        # Forked workers cannot share an accelerator.
        on_cpu = trainer.get("accelerator", "cpu") == "cpu"
        run_in_parallel(fit, splits.seeds, workers if on_cpu else 1, isolated and on_cpu)

    def write_final_fit(self, folder: Path, folds: Sequence["Curves"]) -> None:
        """Train on all windows, for as long as the folds with these curves trained."""
        index = self.pool.windows.index
        write = self._writer(self.settings.get("trainer", {}) | self.learner.final_trainer(folds))
        rows = np.arange(len(index))
        some = rows[:: 1 + len(rows) // _MOST_CHECKED_WINDOWS]
        print(f"{self.name}: training on all {index['person'].nunique()} people", flush=True)
        split = Split(rows, validation=some, test=rows[:0])  # `some` only check its graph.
        run_in_parallel(lambda seed: write(folder, split, seed, True, None), [0], 1)

    def _writer(self, trainer: dict[str, Any]) -> Callable[..., None]:
        from harlab.training.fit import write_fit

        # These come before the workers are forked, so that they share the imports.
        learner, pool, model = self.learner, self.pool, learner_settings(self.settings)
        libraries = dependencies.versions("data", "models", "onnx")
        libraries |= dependencies.other_libraries(OwnCode.of(self.settings))

        def write(folder: Path, split: Split, seed: int, graph: bool, trained: Path | None) -> None:
            folder.mkdir(parents=True, exist_ok=True)
            record = write_fit(folder, learner, pool, split, seed, model, trainer, graph, trained)
            write_json(folder / FIT_FILE, record | {"libraries": libraries})

        return write
