import json

import onnx

from harlab.export.bundle import write_metadata
from harlab.storage import sha256_of


def test_the_json_says_what_the_file_says(model_file, tmp_path):
    model = model_file(window_samples=100, rate_hz=25)
    write_metadata(model, tmp_path / "metadata.json")
    inside = {each.key: json.loads(each.value) for each in onnx.load(model).metadata_props}
    assert (inside["window_samples"], inside["format_version"]) == (100, 1)
    assert json.loads((tmp_path / "metadata.json").read_text()) == inside | {
        "sha256": sha256_of(model),
        "input_name": "window",
        "output_name": "probabilities",
    }


def test_the_pipeline_writes_it_beside_the_export(finished):
    metadata = json.loads((finished / "data/export/metadata.json").read_text())
    assert metadata["sha256"] == sha256_of(finished / "data/export/model.onnx")
    assert metadata["classes"] == ["sedentary", "light", "moderate", "vigorous"]
