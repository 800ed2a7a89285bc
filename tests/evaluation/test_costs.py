import math

import onnx
import pytest
from sklearn.tree import DecisionTreeClassifier
from torch import nn

from harlab.evaluation.costs import count_operations
from harlab.runtime import Graph, ModelInfo
from harlab.training.graphs import estimator_graph, module_graph
from harlab.windows.window_set import Problem

INFO = ModelInfo("task", ["a", "b"], 10, 20, 10, ["acc_x", "acc_y", "acc_z"])


class Layers(nn.Module):
    def __init__(self):
        super().__init__()
        self.convolution = nn.Conv1d(3, 6, 5, stride=2, groups=3)
        self.recurrent = nn.GRU(6, 4, batch_first=True, bidirectional=True)
        self.head = nn.Linear(8, 2)

    def forward(self, windows):
        steps, _ = self.recurrent(self.convolution(windows.transpose(1, 2)).transpose(1, 2))
        return self.head((steps @ steps.transpose(1, 2)).mean(1))


@pytest.fixture
def problem():
    return Problem(
        task="task", classes=INFO.classes, rate=10, samples=20, hop=10, channels=INFO.channels
    )


def operations(model, folder):
    onnx.helper.set_model_props(model, INFO.to_properties())
    onnx.save(model, folder / "model.onnx")
    return count_operations(Graph(folder / "model.onnx"))


def test_the_operations_of_a_worked_example(problem, tmp_path):
    convolution, recurrent, attention, head = 8 * 6 * 5, 8 * 2 * 3 * 4 * (6 + 4), 8 * 8 * 8, 8 * 2
    expected = convolution + recurrent + attention + head
    assert operations(module_graph(Layers(), problem), tmp_path) == expected


def test_a_tree_has_no_count_of_operations(problem, tmp_path):
    tree = DecisionTreeClassifier().fit([[0] * 60, [1] * 60], [0, 1])
    assert math.isnan(operations(estimator_graph(nn.Flatten(), tree, problem), tmp_path))
