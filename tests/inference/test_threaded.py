import numpy as np

from harlab.inference.model import ThreadedModel


def test_threads_change_no_probability(model):
    random = np.random.default_rng(0)
    windows = random.normal(size=(300, 150, 6)) * random.uniform(0, 0.7, (300, 1, 1))
    np.testing.assert_array_equal(
        ThreadedModel(model.path).predict(windows), model.predict(windows)
    )
