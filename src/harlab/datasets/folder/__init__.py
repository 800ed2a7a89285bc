"""Read a folder or zip of labelled recordings, in any form that `harlab predict` reads."""

from harlab.datasets.folder.reader import read

__all__ = ["read"]
