"""Read what phone apps and wearables export, by the header of each table."""

from harlab.recordings.live import read_live
from harlab.recordings.options import ReadOptions
from harlab.recordings.reader import read_recordings
from harlab.recordings.recording import Findings, Recording

__all__ = ["Findings", "ReadOptions", "Recording", "read_live", "read_recordings"]
