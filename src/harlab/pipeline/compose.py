"""Composition, with Hydra's errors turned into one line that lists the choices."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import hydra
import yaml
from hydra.core.config_store import ConfigStore
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override, OverrideType
from hydra.errors import HydraException, MissingConfigException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from harlab.errors import HarlabError, first_line
from harlab.paths import CONF, PARAMS
from harlab.pipeline import budget
from harlab.pipeline.files import read_yaml
from harlab.pipeline.schema import Experiment
from harlab.storage import short_digest

# In this order, so that a task can choose the groups before it.
_GROUPS = ("window", "split", "augment", "features", "task")
# params.yaml need not choose from these.
_OPTIONAL_GROUPS = ("frame", "imitations")
_OPEN_SECTIONS = (
    *("dataset.", "task.", "split.", "features.", "model.", "frame.", "imitations."),
    *("trainer.", "hydra."),
)
# What it sets directly, and the value if it does not.
_VALUES = {"seeds": None, "gyroscope": True, "budget": budget.QUICK, "duplicates": None}
# In an experiment's file: the overrides that come with each data set.
_PER_DATASET = "per_dataset"
_configs: dict[str, DictConfig] = {}


def read_params(workspace: Path = Path()) -> dict[str, Any]:
    if not ((workspace / PARAMS).is_file() and (workspace / CONF / "config.yaml").is_file()):
        raise HarlabError(f"{Path.cwd()} is not a workspace; make one with `harlab init DIR`")
    params: dict[str, Any] = read_yaml(workspace / PARAMS)
    if missing := [key for key in ("datasets", *_GROUPS, "seeds", "models") if key not in params]:
        raise HarlabError(f"{PARAMS} lacks {', '.join(missing)}")
    return params


def register_params(params: dict[str, Any]) -> None:
    """Make params.yaml's choices the defaults of `conf/config.yaml`, so that each stands once."""
    choices = [{group: params.get(group)} for group in (*_OPTIONAL_GROUPS, *_GROUPS)]
    defaults = ["_self_", {"dataset": params["datasets"]}, *choices]
    values = {key: params.get(key, usual) for key, usual in _VALUES.items()}
    values["split"] = {"label_share": 1}  # Every protocol takes it, whatever its file says.
    ConfigStore.instance().store("params", {"defaults": defaults, **values})


def compose(overrides: Sequence[str] = (), workspace: Path = Path()) -> Experiment:
    """The experiment that a workspace's settings give with these overrides."""
    parsed = parse_overrides(overrides)
    files = [each for each in parsed if _chooses_file(each, workspace)]
    if values := [
        each for each in parsed if each.type == OverrideType.CHANGE and each not in files
    ]:
        before = _completed([each.input_line or "" for each in files], workspace)
        for override in values:
            _check_against(before, override)
    return _to_experiment(_completed(overrides, workspace))


def compose_for_stage(*overrides: str) -> Experiment:
    """As `compose`, but no task or experiment may replace a choice of params.yaml."""
    params = read_params()
    pinned = [f"{group}={params[group]}" for group in _GROUPS]
    pinned += [f"{group}={params[group]}" for group in _OPTIONAL_GROUPS if params.get(group)]
    lists = [f"dataset={params['datasets']}", f"seeds={params['seeds']}"]
    return _to_experiment(_completed(overrides, Path(), [*pinned, *lists]))


def hydra_settings(overrides: Sequence[str], workspace: Path = Path()) -> DictConfig:
    """Hydra's own section of the config, which has the launcher and any saved sweep."""
    return _composed(overrides, workspace).hydra


def parse_overrides(overrides: Sequence[str]) -> list[Override]:
    parser, parsed = OverridesParser.create(), []
    for override in overrides:
        try:
            parsed += parser.parse_overrides([override])
        except HydraException:
            raise HarlabError(f"{override!r} is not an override of the form key=value") from None
    return parsed


def _to_experiment(config: DictConfig) -> Experiment:
    choices, overrides = config.hydra.runtime.choices, list(config.hydra.overrides.task)
    keys = [each.key_or_group for each in parse_overrides(overrides)]
    values = [key for key in keys if key not in choices]
    chosen = {str(k): v for k, v in choices.items() if v and not str(k).startswith("hydra/")}
    try:
        own = OmegaConf.masked_copy(config, [str(key) for key in config if key != "hydra"])
        content: Any = OmegaConf.to_container(own, resolve=True, throw_on_missing=True)
        content.pop(_PER_DATASET, None)
        if _own_features(config):
            del content["model"]["features"]
        model = budget.within(content.pop("budget"), content.get("model", {}), values)
        return Experiment.checked(content | {"model": model, "choices": chosen})
    except OmegaConfBaseException as error:
        raise HarlabError(f"{error.full_key}: {first_line(error)}") from None


def _chooses_file(override: Override, workspace: Path) -> bool:
    return "/" in override.key_or_group or (workspace / CONF / override.key_or_group).is_dir()


def _completed(overrides: Sequence[str], workspace: Path, pinned: Sequence[str] = ()) -> DictConfig:
    """The config with what its model and data set bring along. Of two overrides, the later wins."""
    config = _composed([*pinned, *overrides], workspace)
    implied = [f"features={name}"] if (name := _own_features(config)) else []
    if per_dataset := config.get(_PER_DATASET):
        if len(names := list(config.dataset)) > 1:
            raise HarlabError(
                f"this experiment takes each data set alone; give -m dataset={','.join(names)}"
            )
        implied += [each for name in names for each in per_dataset.get(name, [])]
    return _composed([*pinned, *implied, *overrides], workspace)


def _own_features(config: DictConfig) -> str | None:
    """The file of `conf/features/` that the model's file names, if any."""
    name = OmegaConf.select(config, "model.features")
    return name if isinstance(name, str) else None


def _composed(overrides: Sequence[str], workspace: Path) -> DictConfig:
    """Hydra is slow, and a sweep asks for each config again from its own copy of the files."""
    read_params(workspace)
    files = filter(Path.is_file, [workspace / PARAMS, *sorted((workspace / CONF).rglob("*.yaml"))])
    contents = [(file.relative_to(workspace), file.read_bytes()) for file in files]
    if (key := short_digest(overrides, contents)) not in _configs:
        _configs[key] = _compose_anew(overrides, workspace)
    return _configs[key]


def _compose_anew(overrides: Sequence[str], workspace: Path) -> DictConfig:
    register_params(read_params(workspace))
    folder = workspace / CONF
    try:
        with hydra.initialize_config_dir(str(folder.resolve()), version_base="1.3"):
            return hydra.compose("config", list(overrides), return_hydra_config=True)
    except MissingConfigException as error:
        missing = error.missing_cfg_file or ""
        beside = sorted(path.stem for path in (folder / missing).parent.glob("*.yaml"))
        options = ", ".join(error.options or beside)
        raise HarlabError(f"there is no {missing}; choose from {options}") from None
    except yaml.YAMLError as error:
        raise HarlabError(str(error)) from None
    except (HydraException, OmegaConfBaseException, ValueError) as error:
        raise HarlabError(first_line(error)) from None


def _check_against(config: DictConfig, override: Override) -> None:
    """The key must exist, and a number or a switch must stay one."""
    key, new = override.key_or_group, override.value()
    old: Any = OmegaConf.to_container(config)
    for part in key.split("."):
        if isinstance(old, list):
            return
        known = list(old) if isinstance(old, dict) else []
        if part not in known:
            options = ", ".join(name for name in known if not name.startswith("_"))
            # Only these sections take keys that their files do not have.
            advice = f" (or add it with +{key}=…)" if key.startswith(_OPEN_SECTIONS) else ""
            raise HarlabError(
                f"there is no setting {key}; in place of {part} choose from: {options}{advice}"
            )
        old = old[part]
    if isinstance(old, bool) and not isinstance(new, bool):
        raise HarlabError(f"{key} takes true or false, not {new!r}")
    takes_words = key.startswith(("trainer.", "hydra.", "model.estimator."))
    is_word = isinstance(new, str) and "${" not in new
    if isinstance(old, int | float) and is_word and not takes_words:
        raise HarlabError(f"{key} takes a number, not {new!r}")
