"""A setting of the interpreter for the commands that load the training libraries."""

import atexit
import gc


def spare_the_collector() -> None:
    """The libraries make a million lasting objects, which it would search often, and at exit."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
