"""`python src/run.py MODULE …` is `python -m MODULE …` with the harlab of this very checkout.

A queued DVC experiment runs in a copy of the checkout, and the installed harlab is the original.
"""

import runpy
import sys
from pathlib import Path

sys.path[:1] = [str(Path(__file__).resolve().parent), str(Path.cwd())]
del sys.argv[0]
runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)
