"""Read what phone apps and wearables export. A file goes one way, with a folder for each step:

finding → decoding → naming → clock → units → assembly

`reader` runs the steps. Each depends only on the values that earlier steps return, and on
`formats`, which describes the known apps and devices.
"""

from harlab.recordings.live import read_live
from harlab.recordings.options import ReadOptions
from harlab.recordings.reader import read_recordings
from harlab.recordings.recording import Findings, Recording

__all__ = ["Findings", "ReadOptions", "Recording", "read_live", "read_recordings"]
