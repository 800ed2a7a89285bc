"""How small can the shipped model be made, and what do other networks score at their size?

Every model here is trained without the same data sets, and scored on those and on PDIoT.
"""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any, get_args

import pandas as pd
import torch
from pydantic import Field

from harlab.conventions import WEIGHTS_FILE
from harlab.evaluation import metrics
from harlab.export.latency import latencies_ms
from harlab.export.packing import Packing, pack, quantise
from harlab.paths import PARAMS, STUDIES
from harlab.pipeline import targets
from harlab.pipeline.compose import compose
from harlab.pipeline.fine_tuning import PretrainedModel, as_fine_tuning
from harlab.pipeline.graph import result_job
from harlab.pipeline.jobs import Job
from harlab.pipeline.schema import Section
from harlab.results import Result
from harlab.runtime import Graph
from harlab.storage import write_csv
from harlab.studies import fine_tuning
from harlab.studies.runner import Study
from harlab.studies.shared.conditions import PDIOT, subset, windows_of
from harlab.studies.shared.held_out import DEVELOPMENT_SEED
from harlab.studies.shared.protocols import is_odd
from harlab.studies.shared.tables import load_table, save_tables, stacked
from harlab.training.weights import Weights
from harlab.windows.window_set import WindowSet

_WHOLE, _FLOAT32, _ARITHMETIC = "whole", "float32", "int8 arithmetic"
_KEYS = ["model", "weights"]
_OF_A_NETWORK = ("network", "frame", "optimizer", "clip_norm")
_OF_A_NORM = ("weight", "bias", "running_mean", "running_var")


class Params(Section):
    kept_filters: list[Annotated[int, Field(gt=0, lt=100)]]
    after_pruning: str
    networks: list[str]
    every_network: str


def plan() -> Study:
    params, base = Params.load(STUDIES / "size" / PARAMS), fine_tuning.Params.read()
    whole, source = base.pretraining(), base.pretrained()
    fits = {_WHOLE: result_job(whole, _WHOLE)}
    for kept in params.kept_filters:
        name, network = f"{kept}% of the filters", dict(source.network["network"])
        network["filters"] = [max(1, round(each * (kept / 100))) for each in network["filters"]]
        settings, inputs = {"filters": network["filters"]}, {"fits": source.weights}
        job = Job(function=f"{__name__}:prune", settings=settings, inputs=inputs)
        experiment = as_fine_tuning(
            base.pretraining(*params.after_pruning.split()), network=network
        )
        fits[name] = result_job(
            experiment, name, pretrained=PretrainedModel(job, source.network, {})
        )
    packed, recipe = list(fits), base.pretraining(*params.every_network.split())
    for name in params.networks:
        other = compose([f"model={name}"]).model
        model = recipe.model | {key: other[key] for key in _OF_A_NETWORK if key in other}
        fits[name] = result_job(recipe.model_copy(update={"model": model}), name)
    pdiot = {name: windows_of(f"dataset=[{name}]") for name in PDIOT}
    folds = compose([f"experiment={whole.choices['experiment']}"]).split
    return Study(
        fits=fits,
        inputs={"windows": fits[_WHOLE].input("windows"), "pdiot": pdiot},
        settings={"folds": folds, "packed": packed},
    )


def prune(folder: Path, fits: Path, filters: list[int]) -> None:
    pruned(Weights.load(min(fits.rglob(WEIGHTS_FILE))), filters).save(folder / WEIGHTS_FILE)


def pruned(weights: Weights, filters: list[int]) -> Weights:
    """Structured pruning of a `PlainCnn`, to so many filters in each layer.

    Whole filters go, because single weights set to zero make an ONNX file no smaller or faster. A
    filter's importance is the spread of its output times the size of the weights that read it.
    """
    tensors = dict(weights.tensors)
    for place, count in enumerate(filters):
        kernel, norm, following = (f"network.convolutions.{3 * place + step}" for step in (0, 1, 3))
        reader = f"{following}.weight" if place + 1 < len(filters) else "network.head.weight"
        spread = tensors[f"{norm}.weight"].abs()
        # The head reads each filter twice if it has peaks.
        reading = tensors[reader].unflatten(1, (-1, len(spread)))
        importance = spread * reading.movedim(2, 0).flatten(1).norm(dim=1)
        kept = torch.topk(importance, count).indices.sort().values
        tensors[reader] = reading[:, :, kept].flatten(1, 2).contiguous()
        for name in (f"{kernel}.weight", *(f"{norm}.{each}" for each in _OF_A_NORM)):
            tensors[name] = tensors[name][kept]
    network = weights.settings["network"] | {"filters": filters}
    return replace(weights, tensors=tensors, settings=weights.settings | {"network": network})


def predict(
    folder: Path,
    fits: dict[str, Path],
    windows: Path,
    pdiot: dict[str, Path],
    folds: dict[str, Any],
    packed: list[str],
) -> None:
    whole, own = Result.load(fits[_WHOLE]), WindowSet.load(windows)
    own.index["is_development"] = targets.build("split", folds).test_windows(
        own.index, DEVELOPMENT_SEED
    )
    sets = [subset(own, own.index["dataset"].isin(whole.config["split"]["test"]))]
    for device in map(WindowSet.load, pdiot.values()):
        sets.append(
            replace(device, index=device.index.assign(is_development=~is_odd(device.index)))
        )
    with TemporaryDirectory() as scratch:
        graphs = {
            (name, form): Graph(file)
            for name, path in fits.items()
            for form, file in _forms(name, Result.load(path).model_file, Path(scratch), packed)
        }
        files = pd.DataFrame(list(graphs), columns=_KEYS).assign(
            size_kb=[graph.path.stat().st_size / 1000 for graph in graphs.values()],
            latency_ms=latencies_ms(list(graphs.values()), sets[0].values),
            simulated=whole.simulated,
        )
    predictions = {
        key: pd.concat(
            each.index[["is_development", "dataset", "target"]].assign(
                predicted=graph.predict(each.values, 1 if key[1] == _ARITHMETIC else 128).argmax(1)
            )
            for each in sets
        )
        for key, graph in graphs.items()
    }
    save_tables(folder, files=files, windows=stacked(predictions, *_KEYS))


def _forms(name: str, model: Path, folder: Path, packed: list[str]) -> Iterator[tuple[str, Path]]:
    yield _FLOAT32, model
    for packing in get_args(Packing) if name in packed else ():
        pack(model, folder / f"{name} {packing}", packing)
        yield packing, folder / f"{name} {packing}"
    if name == _WHOLE:
        quantise(model, folder / _ARITHMETIC)
        yield _ARITHMETIC, folder / _ARITHMETIC


def report(folder: Path, predictions: Path) -> None:
    """Mean recall and accuracy are each a mean over the data sets."""
    scores = {}
    for key, rows in load_table(predictions, "windows").groupby(_KEYS):
        sets = rows.groupby(["is_development", "dataset"])
        recalls, accuracy = sets.apply(metrics.mean_recall), sets.apply(metrics.accuracy)
        scores[key] = {
            "tuning_mean_recall": recalls[True].mean(),
            "tuning_accuracy": accuracy[True].mean(),
            "mean_recall": recalls[False].mean(),
            "accuracy": accuracy[False].mean(),
            **recalls[False].add_suffix("_mean_recall"),
        }
    table = load_table(predictions, "files").join(pd.DataFrame(scores).T, on=_KEYS)
    write_csv(folder / "size.csv", table.assign(simulated=table.pop("simulated")))
