"""One reader on one file, in a process of its own: `python -m benchmarks.readers READER FILE`.

It prints the seconds from file to samples, without imports, and the number of samples. Each reader
is asked for nothing more than its times and acceleration, as far as it can be.
"""

import sys
import time
from collections.abc import Callable

Read = Callable[[str], int]


def harlab() -> Read:
    from harlab.recordings import read_recordings

    return lambda path: sum(len(each.time) for each in read_recordings(path))


def actfast() -> Read:
    import actfast

    def read(path: str) -> int:
        tables = actfast.read(path)["timeseries"].values()
        return max((len(each.get("acceleration", ())) for each in tables), default=0)

    return read


def actipy() -> Read:
    import actipy

    plain = {"calibrate_gravity": False, "detect_nonwear": False, "verbose": False}
    return lambda path: len(actipy.read_device(path, lowpass_hz=None, resample_hz=None, **plain)[0])


def scikit_digital_health() -> Read:
    from skdh import io

    readers = {"cwa": io.ReadCwa, "bin": io.ReadBin}
    return lambda path: len(readers[path[-3:]]().predict(file=path)["time"])


# With the kinds of file that each reads.
READERS = {
    harlab: (".cwa", ".bin", ".gt3x"),
    actfast: (".cwa", ".bin", ".gt3x"),
    actipy: (".cwa", ".bin", ".gt3x"),
    scikit_digital_health: (".cwa", ".bin"),
}

if __name__ == "__main__":
    read = next(each for each in READERS if each.__name__ == sys.argv[1])()
    started = time.perf_counter()
    samples = read(sys.argv[2])
    print(time.perf_counter() - started, samples)
