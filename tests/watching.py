"""Trace what each job runs, and hold that its digest covers all of it."""

import ast
import importlib
import pkgutil
import sys
import threading
from contextlib import contextmanager
from inspect import CO_OPTIMIZED
from pathlib import Path

import joblib
import pytest

import harlab
from harlab.paths import PACKAGE
from harlab.pipeline import fits, jobs
from harlab.pipeline.code import INERT_LIBRARIES, LIBRARIES
from harlab.pipeline.meaning import parse

# What any job may run unwatched: errors, the finder that Python asks for any missing module, and
# what starts a job or checks its download.
INERT = (
    "harlab/errors.py",
    "harlab/compat/__init__.py:_ReleasedModules",
    "harlab/pipeline/jobs.py:_build",
    "harlab/stages/download.py:holds",
)
# What may start a fit and store it.
AROUND_A_FIT = ("harlab/pipeline/", "harlab/paths.py", "harlab/storage.py")


@contextmanager
def traced():
    """Yield the set of harlab's (file, top-level name) that run, and of the libraries they call."""
    functions, libraries, root = set(), set(), str(PACKAGE)

    def on_call(frame, *_):
        code, caller = frame.f_code, frame.f_back
        if code.co_filename.startswith(root):
            if code.co_flags & CO_OPTIMIZED:
                functions.add((code.co_filename, code.co_qualname.partition(".")[0]))
        elif caller and caller.f_code.co_filename.startswith(root):
            libraries.add(frame.f_globals.get("__name__", "").partition(".")[0])

    before = sys.gettrace()
    sys.settrace(on_call)
    threading.settrace(on_call)
    try:
        yield functions, libraries
    finally:
        sys.settrace(before)
        threading.settrace(before)


def unwatched(code, functions, libraries, allowed=INERT):
    missed = set()
    for path, name in functions:
        file = Path(path).relative_to(PACKAGE.parent).as_posix()
        roots = [each.partition(":")[2] for each in code.files if each.startswith(f"{file}:")]
        kept = [node for each in roots for node in parse(Path(path).read_bytes(), each).body]
        defined = {node.name for node in kept if isinstance(node, ast.FunctionDef | ast.ClassDef)}
        if not (file in code.files or name in defined or f"{file}:{name}".startswith(allowed)):
            missed.add(f"{file}:{name}")
    called = {LIBRARIES[name] for name in libraries - INERT_LIBRARIES if name in LIBRARIES}
    return missed, called - set(code.libraries)


@pytest.fixture
def watched(monkeypatch):
    """The functions of the jobs that the test builds. One that runs unwatched code fails."""
    for module in pkgutil.walk_packages(harlab.__path__, "harlab."):
        if not module.name.endswith("__main__"):
            importlib.import_module(module.name)
    monkeypatch.setattr(joblib, "cpu_count", lambda: 1)  # A forked worker would go untraced.
    built, build, build_fit = [], jobs._build, fits.Fit.build

    def build_job(job, folder):
        if job.is_fit:  # It only copies fits, and those are traced as they are made.
            return build(job, folder)
        with traced() as ran:
            build(job, folder)
        files, libraries = unwatched(job.code, *ran)
        # A library also comes in through the objects that another one returns.
        assert (files, libraries - {"numpy", "pandas"}) == (set(), set()), job.function
        return built.append(job.function)

    def fit(self, learner, folder):
        with traced() as ran:
            build_fit(self, learner, folder)
        files, libraries = unwatched(jobs.training_code(self.settings), *ran, INERT + AROUND_A_FIT)
        assert files == set(), self.name
        assert libraries <= {"onnx", "onnxruntime", "pandas", "safetensors", "scipy", "skl2onnx"}, (
            self.name
        )
        built.append(jobs.TRAIN)

    monkeypatch.setattr(jobs, "_build", build_job)
    monkeypatch.setattr(fits.Fit, "build", fit)
    return built
