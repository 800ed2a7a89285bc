"""Train one model on every seed. A seed that finished before an interruption is not repeated."""

import shutil
from dataclasses import replace
from pathlib import Path
from typing import Any

import torch

from harlab import __version__, cache
from harlab.augment.copies import Copies
from harlab.config import targets
from harlab.jobs.code import Code
from harlab.results import Result, seed_folder
from harlab.runtime import ModelInfo
from harlab.stages import entry
from harlab.stages.features import extractor
from harlab.stages.paths import FEATURES_FILE, SOURCE_FILE
from harlab.storage import read_json, short_digest
from harlab.training.examples import Pool
from harlab.training.learner import Learner
from harlab.training.parallel import run_seeds
from harlab.training.seeds import train_seed
from harlab.windows.splits import Splits
from harlab.windows.task import Task
from harlab.windows.window_set import Problem, WindowSet, load_array
from harlab.workspace.version import git_commit


def build(
    folder: Path,
    name: str,
    config: dict[str, Any],
    workers: int | None,
    recipe: dict[str, Any] | None = None,
    extraction: dict[str, Any] | None = None,
    **inputs: Path,
) -> None:
    """A network has a `recipe`. Any other model has an `extraction`, and features as an input."""
    settings, trainer = config["model"] | (recipe or {}), config["trainer"]
    learner: Learner = targets.build("model", settings)
    pool = load_pool(extraction, **inputs)
    splits = Splits.load(inputs["splits"], pool.windows.index)
    sources = read_json(inputs["windows"] / SOURCE_FILE)["datasets"]
    result = _describe(folder, name, config, learner, splits, sources, inputs)
    finished = cache.CACHE / "seeds" / result.key
    trained = f"{name}: seeds {', '.join(map(str, splits.seeds))}"
    print(f"{trained} (leaky split)" if splits.leaky else trained, flush=True)
    if extraction and "imitations" in config:
        print("  imitations are for networks, so this model trains without them")

    def train(seed: int) -> None:
        split, info = splits.of(seed), None
        if learner.exports_every_seed or seed == splits.seeds[0]:
            seen = set(pool.windows.index["dataset"].iloc[split.train])
            used = {name: source for name, source in sources.items() if name in seen}
            info = _model_info(pool.windows.problem, learner, result, used, seed)
        cache.ensure(
            seed_folder(finished, seed),
            lambda to: train_seed(learner, pool, split, seed, settings, trainer, info, to),
        )

    with cache.lock(finished):
        # An accelerator cannot be shared by forked workers.
        on_cpu = trainer.get("accelerator") == "cpu"
        run_seeds(train, splits.seeds, workers if on_cpu else 1)
        skip = shutil.ignore_patterns(cache.MANIFEST_FILE, "*.lock", ".partial-*")
        shutil.copytree(finished, folder, ignore=skip, dirs_exist_ok=True)
        result.save()
        shutil.rmtree(finished)


def load_pool(extraction: dict[str, Any] | None, **inputs: Path) -> Pool:
    windows, copies = WindowSet.load(inputs["windows"]), Copies.load(inputs["copies"])
    if extraction is None:
        return Pool(windows, copies, None, torch.nn.Identity())
    features = load_array(inputs["features"] / FEATURES_FILE)
    return Pool(windows, copies, features, extractor(windows.problem, **extraction))


def _describe(
    folder: Path,
    name: str,
    config: dict[str, Any],
    learner: Learner,
    splits: Splits,
    sources: dict[str, Any],
    inputs: dict[str, Path],
) -> Result:
    hashes = {name: source["sha256"] for name, source in sources.items()}
    hashes |= {name: short_digest(cache.checksums(path)) for name, path in inputs.items()}
    code = Code.of(["harlab.stages.train"], config)
    return Result(
        folder=folder,
        name=name,
        key=short_digest(config, hashes, code.fingerprint()),
        seeds=splits.seeds,
        classes=list(config["task"]["classes"]),
        leaky=splits.leaky,
        simulated=any(
            each.get("simulated") for each in [*sources.values(), learner.started_from()]
        ),
        parity=learner.parity,
        cut=learner.cut,
        git_commit=git_commit(),
        data_hashes=hashes,
        config=config,
        libraries=code.libraries,
    )


def _model_info(
    problem: Problem, learner: Learner, result: Result, datasets: dict[str, Any], seed: int
) -> ModelInfo:
    config, task = result.config, Task.of(result.config["task"])
    info = ModelInfo(
        task=problem.task,
        classes=problem.classes,
        rate_hz=problem.rate,
        window_samples=problem.samples,
        hop_samples=problem.hop,
        channels=problem.channels,
        accepts_no_gravity=learner.takes_no_gravity(problem),
        met_values=task.met_values,
        class_parts=task.class_parts,
        max_gap_seconds=config["window"]["max_gap"],
        activities=task.described_activities() if learner.gives_activities else {},
    )
    provenance = {
        "model": config["choices"]["model"],
        "harlab": __version__,
        "git_commit": result.git_commit,
        "datasets": datasets,
        "split": config["choices"]["split"],
        "leaky": result.leaky,
        "simulated": result.simulated,
        "seed": seed,
        "libraries": result.libraries,
    }
    if started_from := learner.started_from():
        provenance["started_from"] = started_from
    return replace(info, provenance=provenance)


if __name__ == "__main__":
    entry.main("train")
