"""One module for each stage of `dvc.yaml`, run as `python -m harlab.stages.<name>`.

Sweeps and studies call the same functions `build`, with other folders.
"""

from harlab.startup import spare_the_collector

spare_the_collector()
