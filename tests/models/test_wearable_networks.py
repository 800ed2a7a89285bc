import json
import zipfile

import numpy as np
import pytest
import torch
from preparing import prepare

from harlab.augment.transforms import rotate
from harlab.channels import triads
from harlab.cli import main
from harlab.conventions import CHANNELS
from harlab.errors import HarlabError
from harlab.evaluation.metrics import score
from harlab.experiments.run import run_experiment
from harlab.export.parity import check_parity
from harlab.features.motion_views import MotionViews
from harlab.models.parts import ClassParts
from harlab.models.posture import PostureRule
from harlab.pipeline.compose import compose
from harlab.pipeline.targets import build, factory
from harlab.runtime import Graph
from harlab.windows.window_set import Problem, WindowSet

pytestmark = pytest.mark.usefixtures("in_workspace")

JOINT = ["lying_back/normal", "lying_back/coughing", "walking/normal"]
NARROW = "model.network.filters=[16,16]"


def train(folder, *overrides):
    brief = ["seeds=[0]", "augment=none", "model.epochs=4", "model.batch_size=16"]
    experiment = compose([*brief, *overrides])
    result, windows = run_experiment(experiment, folder, "model"), prepare(experiment).windows
    graph, values = Graph(result.model_file), WindowSet.load(windows).values
    assert check_parity(graph, result, values, batch_size=1).passed
    assert check_parity(graph, result, values, batch_size=64).passed
    assert score(result.predictions(0))["macro_f1"] > 2 / len(result.classes)
    return result, graph


def network(name, classes, devices=1, **changes):
    settings = compose([f"model={name}"]).model["network"] | changes
    return factory("model", settings)(Problem("t", classes, list(CHANNELS) * devices, 25, 75, 38))


@pytest.mark.parametrize(
    "model", [["model=two_level", NARROW], ["model=three_branch"], ["model=worn_cnn"]], ids=str
)
def test_predict_reports_activity_and_breathing(tmp_path, small_mirror, capsys, model):
    result, _ = train(tmp_path / "result", "task=activity_breathing", *model)
    with zipfile.ZipFile(small_mirror / "pdiot-data.zip") as archive:
        name = next(each for each in archive.namelist() if "s1_respeck_lyingLeft_cough" in each)
        (tmp_path / "respeck.csv").write_bytes(archive.read(name))
    capsys.readouterr()
    main(["predict", "--json", "--model", str(result.model_file), str(tmp_path / "respeck.csv")])
    parts = json.loads(capsys.readouterr().out)["seconds_by_part"]
    likeliest = {part: max(seconds, key=seconds.get) for part, seconds in parts.items()}
    assert likeliest == {"activity": "lying_left", "breathing": "coughing"}


def test_mhart_fuses_two_devices(tmp_path):
    _, graph = train(tmp_path / "result", "experiment=design_c")
    assert graph.session.get_inputs()[0].shape == ["batch", 50, 12]


@pytest.mark.parametrize("name", ["two_level", "three_branch", "worn_cnn", "feature_cnn"])
@pytest.mark.parametrize("classes", [["normal", "coughing"], ["lying_back", "lying_left", "run"]])
def test_a_task_of_one_part_needs_no_other_settings(name, classes):
    model, windows = network(name, classes), torch.randn(6, 75, 6)
    targets = torch.arange(6) % len(classes)
    model.calibrate([(windows, targets)])
    assert model.loss(windows, targets) > 0
    assert model(windows).shape == (6, len(classes))


def test_members_for_each_device_train_and_export(tmp_path):
    fused = ["experiment=worn_activities", "task=activities12", "window.overlap=0.5"]
    small = ["model.network.members=1", "model.network.filters=[16,16,16,16]", "augment.share=0"]
    _, graph = train(tmp_path / "result", *fused, *small)
    for pose in (0, 1):  # With no gravity, and with no motion, there is nothing to divide by.
        assert np.isfinite(graph.run(np.full((1, 75, 12), pose, np.float32))).all()


def test_members_of_one_device_learn_nothing_from_the_other():
    model, gradients = network("worn_cnn", JOINT, 2, members=2, per_device=True), []
    windows = torch.randn(6, 75, 12)
    for second in (windows[..., 6:], torch.randn(6, 75, 6)):
        torch.manual_seed(0)
        model.zero_grad()
        model.loss(torch.cat([windows[..., :6], second], 2), torch.arange(6) % 3).backward()
        gradients.append([next(member.parameters()).grad for member in model.members])
    assert [*map(torch.equal, *gradients)] == [True, False, True, False]


def test_motion_along_gravity_follows_each_device_however_it_is_turned():
    windows = np.zeros((1, 4, 12), np.float32)
    windows[0, :, 2], windows[0, :, 6] = [1.5, 0.5, 1.5, 0.5], 1  # The first bounces along z.
    windows[0, :, 10] = [2, -2, 2, -2]  # The second stands on x, and rocks about y.
    turned = torch.from_numpy(rotate(windows, CHANNELS * 2, np.random.default_rng(0)))
    _, statistics = MotionViews(2, along_gravity=True)(turned)
    floors = torch.tensor([0.005, 0.005, 0.01, 0.01] * 2)
    spreads = floors * (2 * statistics[0, -8:]).expm1()
    assert spreads.tolist() == pytest.approx([0.5, 0, 0, 0, 0, 0, 0, 2], abs=1e-4)


@pytest.mark.parametrize("members", [0, 1.5])
def test_a_count_of_members_that_cannot_be_is_named(members):
    learner = build("model", compose(["model=worn_cnn", f"model.network.members={members}"]).model)
    with pytest.raises(HarlabError, match=f"members takes a whole number from 1 up, not {members}"):
        learner.build(Problem("t", JOINT, list(CHANNELS), 25, 75, 38))


def test_breathing_counts_only_for_stationary_activities():
    joint = ClassParts(JOINT).join(torch.tensor([[0.6, 0.4]]).log(), torch.tensor([[1, 3]]).log())
    torch.testing.assert_close(joint.exp(), torch.tensor([[0.15, 0.45, 0.4]]))


def test_in_a_cascade_doubt_about_breathing_cannot_change_the_activity():
    parts, logits = ClassParts(JOINT), torch.tensor([[[0.6, 0.4]], [[0.45, 0.55]]]).log()
    assert JOINT[parts.join(*logits).argmax()] == "walking/normal"
    assert JOINT[parts.cascade(*logits).argmax()] == "lying_back/coughing"
    assert JOINT[parts.cascade(*logits.flip(2)).argmax()] == "walking/normal"


def test_level_two_learns_nothing_from_movement():
    model, windows = network("two_level", JOINT), torch.randn(4, 75, 6)
    windows[2:] += 100
    model.calibrate([(windows, torch.tensor([0, 1, 2, 2]))])
    assert model.breathing[0].mean.abs().max() < 1 < model.activity[0].mean.min()
    model.loss(windows, torch.tensor([2, 2, 2, 2])).backward()
    assert all(weights.grad is None for weights in model.breathing.parameters())


def test_the_fourier_branch_agrees_with_numpy():
    windows = torch.randn(3, 75, 6) + 1
    _, amplitudes, _ = network("three_branch", JOINT).views(windows)
    np.testing.assert_allclose(amplitudes.mT, np.abs(np.fft.fft(windows, axis=1)), atol=1e-3)


@pytest.mark.parametrize(("sensor_axes", "expected"), [(False, 0), (True, 1)])
def test_the_posture_rule_follows_gravity(sensor_axes, expected):
    rule = PostureRule(
        triads(CHANNELS)[0], ["lying_back", "lying_left", "walking"], ["lying_*"], sensor_axes
    )
    rule.observe(torch.tensor([[[-0.5, 0, 0.85]], [[-0.85, 0, -0.5]]]), torch.tensor([0, 1]))
    between = torch.tensor([[[-0.75, 0, 0.65]]])
    shares = rule(torch.tensor([[0.7, 0.3]]).log(), between).exp()[0]
    assert shares[[expected, 2]].tolist() == pytest.approx([0.7, 0.3], abs=0.01)
