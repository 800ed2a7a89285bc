"""Properties of the repository as a whole."""

import ast
import importlib.util
import re
import sys
from dataclasses import replace
from graphlib import TopologicalSorter
from importlib.metadata import packages_distributions
from importlib.resources import files

import pytest

from harlab.errors import HarlabError
from harlab.inference import Model
from harlab.pipeline.dependencies import LIBRARIES
from harlab.storage import read_json, sha256_of

# A part of the package may import only the parts before it.
LAYERS = """startup errors conventions channels paths storage folders patterns signals runtime
recordings
inference analysis app datasets windows features augment models training results evaluation
export tracking pipeline stages experiments studies api cli __main__""".split()  # noqa: SIM905
TRAINING_STACK = {"torch", "pytorch_lightning", "mlflow", "dvc", "hydra", "omegaconf", "sklearn"}
# Libraries that only fetch, lock, schedule or read settings.
PLUMBING = """filelock hydra joblib omegaconf optuna pooch psutil pydantic ray requests sqlalchemy
threadpoolctl tqdm yaml""".split()  # noqa: SIM905
SHIPPED = files("harlab.inference") / "shipped"


def imports(checkout):
    """Pairs of a part of the package and a dotted name that it imports."""
    package = checkout / "src/harlab"
    for path in set(package.rglob("*.py")) - {package / "__init__.py"}:
        part = path.relative_to(package).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                yield from ((part, each.name) for each in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from ((part, f"{node.module}.{each.name}") for each in node.names)


def test_imports_point_one_way(checkout):
    for part, name in imports(checkout):
        is_own = name.startswith("harlab.") and name != "harlab.__version__"
        if is_own:
            assert LAYERS.index(name.split(".")[1]) <= LAYERS.index(part), f"{part} imports {name}"


def test_no_module_is_part_of_a_cycle_of_imports(checkout):
    """Imports that are late, or only for types, count too."""
    files = {
        ".".join(path.relative_to(checkout / "src").with_suffix("").parts): path
        for path in (checkout / "src/harlab").rglob("[a-z]*.py")
    }
    graph = {module: set() for module in files}
    for module, path in files.items():
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                named = {node.module, *(f"{node.module}.{each.name}" for each in node.names)}
                graph[module] |= named & files.keys()
    assert len(list(TopologicalSorter(graph).static_order())) == len(files)


def test_training_imports_no_runner_reader_scorer_or_plot(checkout):
    training = {"training", "models", "features", "augment"}
    used = {
        name.split(".")[1]
        for part, name in imports(checkout)
        if part in training and name.startswith("harlab.")
    }
    assert used == training | {"windows", "channels", "conventions", "errors", "storage"}


def test_the_reader_goes_one_way(checkout):
    """A step imports from those before it only the types of what it is handed."""
    steps = ["finding", "decoding", "naming", "clock", "units", "assembly"]
    package = checkout / "src/harlab/recordings"
    drivers = {"__init__", "reader", "live", "selection"}
    for path in package.rglob("*.py"):
        own = path.relative_to(package).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text())) if own not in drivers else ():
            module = node.module.split(".") if isinstance(node, ast.ImportFrom) else []
            other = module[2] if module[:2] == ["harlab", "recordings"] and module[2:] else own
            if other != own and other in [*steps, *drivers]:
                assert own in steps[steps.index(other) :], f"{path.name} imports {node.module}"
                assert all(each.name[0].isupper() for each in node.names), path.name


def test_prediction_needs_none_of_the_training_stack_and_libraries_no_hydra(checkout):
    for part, name in imports(checkout):
        library = name.split(".")[0]
        if LAYERS.index(part) <= LAYERS.index("app"):
            assert library not in TRAINING_STACK, f"{part} imports {name}"
        if LAYERS.index(part) < LAYERS.index("pipeline"):
            assert library not in ("hydra", "omegaconf"), f"{part} imports {name}"


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text().lower())
    return {re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings}


def test_links_in_the_docs_lead_somewhere(checkout):
    for page in [
        checkout / "README.md",
        *checkout.glob("docs/*.md"),
        *checkout.glob("reports/**/*.md"),
    ]:
        for link, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", page.read_text()):
            target = page.parent / link if link else page
            assert target.exists(), f"{page.name} links to {link}"
            assert not anchor or anchor in anchors(target), f"{page.name} links to {link}#{anchor}"


def test_mlflow_is_reached_by_its_public_names_alone(checkout):
    public = (
        r"mlflow(\.(artifacts|entities(\.model_registry)?|exceptions|models|types))?\.[A-Za-z]\w*"
    )
    used = {name for _, name in imports(checkout) if name.startswith("mlflow.")}
    assert {name for name in used if not re.fullmatch(public, name)} == set()


def test_the_page_of_the_reports_leads_to_each(checkout):
    reports = checkout / "reports"
    links = re.findall(r"\]\(([^)#]+)", (reports / "README.md").read_text())
    assert {each.name for each in reports.iterdir()} - {"README.md"} <= {
        link.split("/")[0] for link in links
    }


def test_the_card_is_that_of_the_shipped_model():
    assert sha256_of(SHIPPED / "model.onnx") in (SHIPPED / "MODEL_CARD.md").read_text()
    assert read_json(SHIPPED / "metadata.json")["sha256"] == sha256_of(SHIPPED / "model.onnx")
    assert (SHIPPED / "model.onnx").stat().st_size <= 150_000
    assert not Model().info.provenance["simulated"]


def test_the_version_of_each_library_is_watched_or_cannot_matter(checkout):
    used = {name.split(".")[0] for _, name in imports(checkout)} - sys.stdlib_module_names
    watched, distributions = set().union(*LIBRARIES.values()), packages_distributions()
    unwatched = {
        name
        for name in used
        if not watched & {each.lower().replace("_", "-") for each in distributions.get(name, [])}
    }
    assert unwatched <= {"harlab", *PLUMBING}


def test_one_module_computes_metrics(checkout):
    assert [part for part, name in imports(checkout) if "sklearn.metrics" in name] == ["evaluation"]


@pytest.mark.parametrize(
    ("change", "fault"),
    [({"simulated": True}, "simulated"), ({"datasets": {"x": {"cohort": "pdiot"}}}, "PDIoT")],
)
def test_what_must_not_be_shipped_is_refused(checkout, change, fault):
    spec = importlib.util.spec_from_file_location("ship", checkout / "scripts/ship.py")
    ship = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(ship)
    info = Model().info
    ship.check_shippable(info)
    with pytest.raises(HarlabError, match=fault):
        ship.check_shippable(replace(info, provenance=info.provenance | change))
