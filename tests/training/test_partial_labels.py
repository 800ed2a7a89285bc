"""Activities that are learned in parts, and labels that do not tell the part."""

import pytest
import torch
from torch import nn

from harlab.models.network import Network
from harlab.models.output_head import OutputHead
from harlab.pipeline.compose import compose
from harlab.training.partial_labels import PartialLabels
from harlab.windows.window_set import Problem

PARTS = {"still": ["still"], "stairs": ["up", "down"]}
OWNERS = {"still": "low", "up": "high", "down": "high"}
PROBLEM = Problem("t", ["low", "high"], ["a"], 1, 3, 1, OWNERS, PARTS)


class Scaled(Network):
    def __init__(self):
        super().__init__()
        self.scale = nn.Parameter(torch.ones(3))

    def forward(self, windows):
        return windows[..., 0] * self.scale


def test_labels_lead_to_a_part_or_to_all_of_them(in_workspace):
    task = compose(["task=daily_life"]).task
    names = [*task.fine_activities, *(f"any {name}" for name in task.activities)]
    labels = ["downstairs", "stairs", "jogging", "swimming_turn", "typing"]
    found = [names[task.fine_activity_of(label, "")] for label in labels]
    assert found == ["downstairs", "any stairs", "running", "sport", "still"]
    assert list(task.classes)[task.class_of("ball_kicking", "")] == "vigorous"
    released = ["still", "walking", "stairs", "running", "cycling", "vehicle", "chores"]
    assert list(task.described_activities()) == released


def test_such_a_label_has_the_gradient_of_the_parts_summed_probability():
    torch.manual_seed(0)
    windows = torch.tensor([[[1.0], [0.5], [-0.5]]]).repeat(20_000, 1, 1)
    drawn, exact = Scaled(), Scaled()
    PartialLabels(drawn, PROBLEM.learned).loss(windows, torch.full([20_000], 4)).backward()
    (-exact(windows[:1]).softmax(1)[0, 1:].sum().log()).backward()
    assert drawn.scale.grad.tolist() == pytest.approx(exact.scale.grad.tolist(), abs=0.005)
    assert drawn.training


def test_each_output_is_a_sum_of_the_next():
    classes, activities, fine = OutputHead(Scaled(), PROBLEM)(torch.rand(4, 3, 1))
    summed = torch.stack([fine[:, 0], fine[:, 1:].sum(1)], 1)
    torch.testing.assert_close((classes, activities), (summed, summed))
