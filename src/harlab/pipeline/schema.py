"""The shape of a composed config, and one wording for every fault in a file of settings."""

from pathlib import Path
from typing import Any, Literal, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    NonNegativeInt,
    PositiveFloat,
    PositiveInt,
    ValidationError,
    field_validator,
    model_validator,
)

from harlab.conventions import UNKNOWN_PLACEMENT
from harlab.datasets.duplicates import Duplicates
from harlab.datasets.sources import Archive, Folder
from harlab.errors import HarlabError
from harlab.pipeline.files import read_yaml
from harlab.pipeline.targets import Target
from harlab.windows.task import Task
from harlab.windows.window_set import FEWEST_SAMPLES

_FOLDER_READER = "harlab.datasets.folder.read"


class Section(BaseModel):
    """Some settings. An unknown key is a fault."""

    model_config = ConfigDict(extra="forbid", frozen=True, protected_namespaces=())

    @classmethod
    def checked(cls, content: Any, file: Path | None = None) -> Self:
        try:
            return cls.model_validate(content)
        except ValidationError as error:
            fault = error.errors()[0]
            key = ".".join(map(str, fault["loc"]))
            parts = file, key, fault["msg"].removeprefix("Value error, ")
            raise HarlabError(": ".join(str(part) for part in parts if part)) from None

    @classmethod
    def load(cls, file: Path) -> Self:
        return cls.checked(read_yaml(file), file)


class Dataset(Section):
    reader: Target
    source: Archive | Folder
    # Data sets that were recorded on the same people name the same cohort.
    cohort: str | None = None
    # Where the device was carried, for a reader that does not say.
    placement: str = UNKNOWN_PLACEMENT
    # What is done with samples that stand under two people or labels.
    duplicates: Duplicates = "refuse"
    credit: str = ""
    terms: str = ""

    @model_validator(mode="before")
    @classmethod
    def _reads_folders(cls, settings: Any) -> Any:
        """The reader of folders and zips need not be named."""
        match settings:
            case {"reader": dict(reader)} if "_target_" not in reader:
                return settings | {"reader": {"_target_": _FOLDER_READER, **reader}}
        return settings


class Window(Section):
    rate: PositiveFloat
    max_gap: PositiveFloat
    seconds: PositiveFloat
    overlap: float = Field(ge=0, lt=1)
    majority: bool = False

    @property
    def samples(self) -> int:
        return round(self.seconds * self.rate)

    @property
    def hop(self) -> int:
        return max(1, round(self.samples * (1 - self.overlap)))

    @model_validator(mode="after")
    def _long_enough(self) -> "Window":
        if self.samples < FEWEST_SAMPLES:
            raise ValueError(f"seconds × rate must give at least {FEWEST_SAMPLES} samples")
        return self


class Export(Section):
    max_size_kb: PositiveFloat | None
    max_latency_ms: PositiveFloat | None
    int8: bool


class Benchmark(Section):
    """What others have published under an experiment's protocol, by model and then data set."""

    name: str
    metric: str
    published: dict[str, dict[str, float]]


class Experiment(Section):
    dataset: dict[str, Dataset] = Field(min_length=1)
    # None leaves each data set its own.
    duplicates: Duplicates | None = None
    task: Task
    window: Window
    split: Target
    augment: dict[str, Any]
    features: Target
    model: Target
    # The recipe: input frame, online augmentation and gyroscope. None leaves a model its own.
    frame: Target | None = None
    imitations: Target | None = None
    gyroscope: bool = True
    seeds: list[NonNegativeInt] | Literal["all"]
    workers: PositiveInt | None
    trainer: dict[str, Any]
    export: Export
    benchmark: Benchmark | None = None
    # The file chosen from each group, such as {"model": "hybrid"}.
    choices: dict[str, str]

    @field_validator("seeds", mode="before")
    @classmethod
    def _distinct(cls, seeds: Any) -> Any:
        seeds = [seeds] if isinstance(seeds, int) else seeds
        if seeds != "all" and not (isinstance(seeds, list) and 0 < len({*seeds}) == len(seeds)):
            raise ValueError("give a list of different whole numbers, such as [0,1], or all")
        return seeds

    def settings(self, *sections: str) -> dict[str, Any]:
        """Some sections as plain JSON values."""
        return self.model_dump(mode="json", include=set(sections))
