"""Check and bundle the file that was fitted on everyone."""

from pathlib import Path

from harlab.conventions import MODEL_FILE
from harlab.errors import HarlabError
from harlab.evaluation.bundle import GOLDEN_FILE, RECORD_FILE, write_bundle
from harlab.evaluation.golden import write_golden
from harlab.evaluation.metadata import METADATA_FILE, write_metadata
from harlab.evaluation.packing import Packing, pack
from harlab.evaluation.parity import check_parity
from harlab.results import Result
from harlab.runtime import Graph
from harlab.storage import read_json, sha256_of, write_json
from harlab.windows.window_set import WindowSet

_LEAST_AGREEMENT = 0.99


def build(folder: Path, everyone: Path, windows: Path, packing: Packing | None) -> None:
    result, examples, model = Result.load(everyone), WindowSet.load(windows), folder / MODEL_FILE
    write_bundle(result, examples, False, folder)
    if not packing:
        return
    pack(model, model, packing)
    parity = check_parity(Graph(model), result, examples.values, batch_size=256)
    if parity.label_agreement < _LEAST_AGREEMENT:
        raise HarlabError(f"as {packing}, only {parity.label_agreement:.1%} of the labels stay")
    write_metadata(model, folder / METADATA_FILE)
    write_golden(Graph(model), examples.problem, folder / GOLDEN_FILE)
    packed = {
        "sha256": sha256_of(model),
        "size_kb": model.stat().st_size / 1000,
        "packing": {"weights": packing, "label_agreement": parity.label_agreement},
    }
    write_json(folder / RECORD_FILE, read_json(folder / RECORD_FILE) | packed)
