"""Runs first in every Python that the tests start, and saves a third of the libraries' loading.

They make a million lasting objects, which the collector would search often, and again at exit.
"""

import atexit
import gc

gc.set_threshold(100_000)
atexit.register(gc.freeze)
