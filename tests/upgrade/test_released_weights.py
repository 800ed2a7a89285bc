"""The weights of every network that a release had give the same answers today."""

from pathlib import Path

import numpy as np
import pytest
import torch
from workspaces import RELEASES, Workspace

from harlab.pipeline.networks import load_network

# The release runs this. Untrained weights will do, once none has its initial value.
SAVE_NETWORKS = """
import sys
from pathlib import Path

import numpy as np
import torch

from harlab.conventions import CHANNELS
from harlab.pipeline import targets
from harlab.pipeline.compose import compose
from harlab.training.weights import Weights
from harlab.windows.window_set import Problem

TASKS = {"everyday": "daily_life", "two_level": "activity_breathing"}
TASKS["three_branch"] = TASKS["two_level"]
code, windows = Path(sys.argv[1]), torch.tensor(np.load("windows.npy"))
torch.manual_seed(0)
for file in sorted(code.glob("conf/model/*.yaml")):
    if "NetworkLearner" in file.read_text():
        name = file.stem
        experiment = compose([f"model={name}", f"task={TASKS.get(name, 'met')}"], code)
        task, settings = experiment.task, experiment.model
        learned = task.class_by_fine_activity, task.parts
        problem = Problem(task.name, list(task.classes), [*CHANNELS], 50, 150, 75, *learned)
        network = targets.build("model", settings).build(problem).eval()
        for tensor in filter(torch.is_floating_point, network.state_dict().values()):
            tensor += 0.01 * torch.rand_like(tensor)
        Weights.of(network, problem, settings).save(Path(f"{name}.safetensors"))
        np.save(name, network(windows).detach())
"""


@pytest.mark.parametrize("made_by", RELEASES[3:])
def test_every_network_loads_and_answers_as_it_did(made_by, code_of, tmp_path):
    env = code_of(made_by)
    code = Path(env["PYTHONPATH"].split(":")[0]).parent
    windows = torch.randn(4, 150, 6, generator=torch.Generator().manual_seed(0))
    windows *= torch.tensor([0.1, 0.3, 1, 3]).view(4, 1, 1)
    np.save(tmp_path / "windows", windows)
    Workspace(tmp_path, Path()).run("python", "-c", SAVE_NETWORKS, str(code), env=env)
    files = sorted(tmp_path.glob("*.safetensors"))
    assert len(files) == 18
    for file in files:
        before, after = np.load(file.with_suffix(".npy")), load_network(file)(windows).detach()
        assert np.ptp(before, axis=0).max() > 1e-4, file.stem
        np.testing.assert_allclose(after, before, rtol=1e-5, atol=1e-6, err_msg=file.stem)
