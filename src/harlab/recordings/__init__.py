"""Read what phone apps and wearables export. A file goes one way, with a folder for each step:

finding → decoding → naming → clock → units → assembly

`reader` takes it through them. No step knows another's work but by the value that it is handed,
and all look up in `formats` what is known of an app or a maker.
"""

from harlab.recordings.live import read_live
from harlab.recordings.options import ReadOptions
from harlab.recordings.reader import read_recordings
from harlab.recordings.recording import Findings, Recording

__all__ = ["Findings", "ReadOptions", "Recording", "read_live", "read_recordings"]
