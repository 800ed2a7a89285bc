"""One module for each stage of `dvc.yaml`, run as `python -m harlab.stages.<name>`.

Sweeps and studies call the same functions `build`, with other folders.
"""

import gc

# The libraries make a million lasting objects as they load. At its usual pace the collector would
# search them again and again, for a quarter of each stage's start-up.
gc.set_threshold(100_000)
