"""The one resampler and the one window cutter, shared by training and prediction.

A device has six channels: acceleration in g, with gravity and Android's sign (a phone lying on
its back reads z = +1), then rotation in rad/s, zero when there is no gyroscope.
"""

CHANNELS = ("acc_x", "acc_y", "acc_z", "gyro_x", "gyro_y", "gyro_z")
STANDARD_GRAVITY = 9.80665
