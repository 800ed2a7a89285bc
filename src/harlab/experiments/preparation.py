"""An experiment's prepared data, kept in a cache by the settings, code and data that made it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from pathlib import Path
from typing import Any

from harlab.datasets.sources import Archive
from harlab.errors import HarlabError
from harlab.experiments import cache
from harlab.folders import content_digest, file_digest
from harlab.paths import CACHE, RAW, SOURCE_FILE
from harlab.pipeline import dependencies, settings
from harlab.pipeline.schema import Experiment
from harlab.pipeline.targets import entries
from harlab.stages import augment, download, package, resample, split, window
from harlab.storage import read_json, short_digest
from harlab.windows.account import read_account


@dataclass
class Preparation:
    """Each attribute is a stage's folder, which is made when it is first asked for."""

    experiment: Experiment
    cache: Path = CACHE

    def raw(self, name: str) -> Path:
        own = settings.download(self.experiment.dataset[name])
        if _holds(RAW / name, **own):
            return RAW / name
        return self._made("download", partial(download.build, cache=self.cache), own)

    def archive(self, name: str) -> Path:
        return (folder := self.raw(name)) / read_json(folder / SOURCE_FILE)["archive"]["file"]

    @cached_property
    def resampled(self) -> dict[str, Path]:
        return {name: self.resampled_set(name) for name in self.experiment.dataset}

    @cached_property
    def sources(self) -> dict[str, Any]:
        return package.sources_of(self.resampled, settings.credits(self.experiment))

    def resampled_set(self, name: str) -> Path:
        own, build = settings.resample(self.experiment, name), partial(resample.build, name=name)
        return self._made("resample", build, own, raw=self.raw(name))

    @cached_property
    def windows(self) -> Path:
        own = settings.window(self.experiment)
        folder = self._made("window", window.build, own, resampled=self.resampled)
        _show_account(folder.resolve())
        return folder

    @cached_property
    def splits(self) -> Path:
        own = settings.split(self.experiment)
        return self._made("split", split.build, own, windows=self.windows)

    @cached_property
    def copies(self) -> Path:
        own = settings.augment(self.experiment)
        return self._made("augment", augment.build, own, windows=self.windows)

    @cached_property
    def features(self) -> Path:
        from harlab.stages.features import build  # It imports torch, which takes seconds.

        own = settings.features(self.experiment)
        return self._made("features", build, own, windows=self.windows, copies=self.copies)

    def _made(
        self, stage: str, build: Callable[..., None], own: dict[str, Any], **inputs: Any
    ) -> Path:
        """The stage's output for its `own` settings and the content of its input folders."""
        content = [content_digest(each) for _, each in entries(inputs) if isinstance(each, Path)]
        key = short_digest(own, dependencies.of_stage(stage, own), content)
        return cache.ensure(self.cache / stage / key, partial(build, **inputs, **own))


@lru_cache(maxsize=1)  # The jobs of a sweep mostly share their windows.
def _show_account(windows: Path) -> None:
    print(read_account(windows), flush=True)


def _holds(folder: Path, source: dict[str, Any], mirrored: str | None) -> bool:
    """Whether `dvc repro` left this archive there unharmed, and no mirror offers another."""
    with suppress(HarlabError, KeyError, OSError):
        receipt = read_json(folder / SOURCE_FILE)
        return (
            "file" in source
            and Archive(**receipt["archive"]) == Archive(**source)
            and receipt["sha256"] == file_digest(folder / source["file"])
            and mirrored in (None, receipt["sha256"][:16], receipt.get("mirrored"))
        )
    return False
