"""The store of fits. A fit is one model trained on one fold, and it is made once.

Its key holds only what can change a weight: the settings, the content of the windows and the fold,
the training code, and the versions of torch, Lightning, scikit-learn and NumPy.
"""

import hashlib
import shutil
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from harlab.conventions import FIT_FILE, WEIGHTS_FILE
from harlab.errors import HarlabError
from harlab.paths import FITS, STUDIES, cache_folder, home
from harlab.pipeline import cache, targets
from harlab.pipeline.code import Code
from harlab.pipeline.jobs import Job, each_of, provide, training_code
from harlab.pipeline.parallel import run_in_parallel
from harlab.pipeline.progress import progress
from harlab.storage import read_json, sha256_of, short_digest, write_json, write_text
from harlab.windows.splits import Splits
from harlab.windows.window_set import Split

if TYPE_CHECKING:  # They import torch, which takes seconds that a stored fit need not cost.
    from harlab.training.examples import Pool
    from harlab.training.learner import Learner

# In a study's folder `fits`: the key of each fit, by the stem of its file of weights.
KEYS_FILE = "keys.json"


class NotStored(HarlabError):
    """A fit would have to be trained, and that was not allowed."""


@dataclass(frozen=True, eq=False)
class Fit:
    """`settings` has `model`, with `trainer` for a network and `extraction` for a classic model."""

    name: str
    settings: dict[str, Any]
    inputs: dict[str, Path]
    seed: int
    split: Split
    # A forest's graph takes tens of megabytes, so a classic model has one for its first fold only.
    has_graph: bool
    # Objects that take the place of settings of `model`, as `harlab.evaluate` was given them.
    given: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def each_fold(cls, name: str, settings: dict[str, Any], inputs: dict[str, Path]) -> list["Fit"]:
        splits, is_network = Splits.load(inputs["splits"]), "extraction" not in settings
        return [
            cls(name, settings, inputs, seed, splits.of(seed), is_network or place == 0)
            for place, seed in enumerate(splits.seeds)
        ]

    @cached_property
    def key(self) -> str:
        arrays = [name for name in ("windows", "copies", "features") if name in self.inputs]
        content = [cache.content_digest(self.inputs[name]) for name in arrays]
        content += [_digest(rows) for rows in vars(self.split).values()]
        content += [sha256_of(self._pretrained)] if "pretrained" in self.inputs else []
        code = training_code(self.settings).fingerprint()
        return short_digest(self.settings, self.seed, self.has_graph, content, code)

    @property
    def folder(self) -> Path:
        return home() / cache_folder() / "fits" / self.key

    def learner(self) -> "Learner":
        from harlab.training.weights import Weights

        given = dict(self.given)
        if "pretrained" in self.inputs:
            given["pretrained"] = Weights.load(self._pretrained)
        model = {key: value for key, value in self.settings["model"].items() if key not in given}
        return targets.build("model", model, **given)

    def check(self, learner: "Learner") -> None:
        """Raise what would stop its training, and say if it cannot be exported."""
        from harlab.training.graphs import NotExportable

        pool = self.pool()
        try:
            learner.check(pool.windows.problem, pool.extractor)
        except NotExportable as error:
            print(f"{self.name}: scored, but not exported to ONNX: {error}", flush=True)

    def pool(self) -> "Pool":
        from harlab.training.examples import Pool

        extraction = targets.factories(self.settings.get("extraction", {}))
        windows, copies = self.inputs["windows"], self.inputs["copies"]
        return Pool.load(windows, copies, self.inputs.get("features"), extraction)

    def is_stored(self) -> bool:
        """Whether the store has it, if need be as a copy of what `dvc pull` brought."""
        if cache.is_whole(self.folder):
            return True
        pulled = filter(cache.is_whole, FITS.glob(f"*/seed_{self.seed}"))
        twin = next(
            (each for each in pulled if read_json(each / FIT_FILE)["key"] == self.key), None
        )
        if twin:
            cache.ensure(self.folder, partial(shutil.copytree, twin, dirs_exist_ok=True))
        return bool(twin)

    def kept_weights(self) -> Path | None:
        """Its weights, if a study keeps them in Git. The rest of a fit follows from them."""
        files = (
            keys.with_name(f"{stem}.safetensors")
            for keys in STUDIES.glob(f"*/fits/{KEYS_FILE}")
            for stem, key in read_json(keys).items()
            if key == self.key
        )
        return next(filter(Path.exists, files), None)

    def build(self, learner: "Learner", folder: Path) -> None:
        from harlab.training.fit import write_fit

        arguments = self.split, self.seed, self.settings, self.has_graph, self.kept_weights()
        record = write_fit(folder, learner, self.pool(), *arguments)
        libraries = Code.of("harlab.training.fit", self.settings).libraries
        write_json(folder / FIT_FILE, {"key": self.key, **record, "libraries": libraries})

    @property
    def _pretrained(self) -> Path:
        return min(self.inputs["pretrained"].rglob(WEIGHTS_FILE))


def fits_of(job: Job) -> list[Fit]:
    """The fits of a `train` job, one for each fold. Their data is prepared if need be."""
    return Fit.each_fold(job.hints["name"], job.settings, each_of(job.inputs, provide))


def make_fits(
    fits: Sequence[Fit],
    workers: int | None,
    whole_run: Sequence[Fit] = (),
    train: bool = True,
    isolated: bool = False,
) -> None:
    """Put the fits into the store. Progress is shown over `whole_run`, if they are part of one."""
    missing = list({fit.key: fit for fit in fits if not fit.is_stored()}.values())
    if not train and (untrained := [fit for fit in missing if not fit.kept_weights()]):
        raise NotStored(f"no fit of {untrained[0].name} is stored for this data and code")
    if not missing:
        return
    learners = {fit: fit.learner() for fit in missing}  # Before forking, to share the imports.
    later = [fit for fit in whole_run if not fit.is_stored()]

    def make(fit: Fit) -> None:
        verb = "restoring" if fit.kept_weights() else "training"
        print(f"{fit.name}: {verb} seed {fit.seed}", flush=True)
        cache.ensure(fit.folder, partial(fit.build, learners[fit]))
        print(progress({each.folder: each.name for each in whole_run or fits}), flush=True)

    # Forked workers cannot share an accelerator.
    devices = {fit.settings.get("trainer", {}).get("accelerator", "cpu") for fit in missing}
    on_cpu = devices == {"cpu"}
    run_in_parallel(partial(_check_models, later=later), [learners], 1, isolated and on_cpu)
    run_in_parallel(make, missing, workers if on_cpu else 1, isolated and on_cpu)


def _check_models(learners: dict[Fit, "Learner"], later: Sequence[Fit]) -> None:
    """Check each model before any is trained. Those of `later` stages are only warned of, once."""
    own = {fit.name: fit for fit in learners if not fit.kept_weights()}
    for fit in own.values():
        fit.check(learners[fit])
    for fit in {fit.name: fit for fit in later if fit.name not in own}.values():
        if not (mark := fit.folder.with_suffix(".checked")).exists():
            try:
                fit.check(fit.learner())
            except HarlabError as error:
                print(f"harlab: {fit.name} will fail: {error}", file=sys.stderr)
            write_text(mark, "")


def _digest(rows: np.ndarray) -> str:
    return hashlib.sha256(rows.astype("<i8").tobytes()).hexdigest()
