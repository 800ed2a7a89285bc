import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from harlab.augment.offline import Augmentation, AugmentedWindows, write_copies
from harlab.augment.transforms import rotate, time_warp
from harlab.conventions import CHANNELS

seeds = st.integers(0, 2**16)


@given(seeds, st.floats(0, 180), st.integers(1, 2))
def test_rotation_is_proper_bounded_and_the_same_for_both_sensors(seed, limit, devices):
    basis = np.tile(np.eye(3, dtype=np.float32), (8, 1, 2 * devices))
    turned = rotate(basis, CHANNELS * (basis.shape[2] // 6), np.random.default_rng(seed), limit)
    for device in np.split(turned, devices, axis=2):
        matrices = device[..., :3]
        np.testing.assert_array_equal(matrices, device[..., 3:])
        np.testing.assert_allclose(matrices @ matrices.swapaxes(1, 2), basis[..., :3], atol=1e-5)
        np.testing.assert_allclose(np.linalg.det(matrices), 1, atol=1e-5)
        cosines = (np.trace(matrices, axis1=1, axis2=2) - 1) / 2
        assert (cosines >= np.cos(np.radians(limit)) - 1e-5).all()


def test_unbounded_rotation_is_uniform():
    up = np.tile(np.float32([0, 0, 1, 0, 0, 0]), (20_000, 1, 1))
    height = rotate(up, CHANNELS, np.random.default_rng(0))[:, 0, 2]
    # On a sphere, and only there, height is uniform from -1 to 1.
    np.testing.assert_allclose(np.histogram(height, 4, (-1, 1))[0], 5000, rtol=0.05)


@given(st.floats(0.8, 1.25))
def test_time_warp_scales_frequency_and_turning_speed(speed):
    time = (np.arange(150) - 74.5) / 50
    window = np.tile(np.sin(2 * np.pi * time)[None, :, None], 6).astype(np.float32)
    warped = time_warp(window, CHANNELS, np.array([speed]))[0, 20:-20]
    expected = np.sin(2 * np.pi * speed * time[20:-20])
    np.testing.assert_allclose(warped[:, 0], expected, atol=0.005)
    np.testing.assert_allclose(warped[:, 3], speed * expected, atol=0.005)


@given(st.floats(0, 2.5), seeds)
def test_each_copy_comes_from_its_recorded_origin(tmp_path_factory, share, seed):
    folder = tmp_path_factory.mktemp("copies")
    windows = np.zeros((40, 20, 6), np.float32)
    windows[..., 0] = np.arange(40)[:, None]
    write_copies(windows, CHANNELS, Augmentation(share, 60, (0.9, 1.1), seed), folder)
    copies = AugmentedWindows.load(folder)
    assert len(copies.values) == round(40 * share)
    np.testing.assert_allclose(
        np.linalg.norm(copies.values[:, 0], axis=1), copies.origins, atol=1e-3
    )
