"""What a caption must say of any comparison for it to be understood."""

from collections.abc import Iterator, Sequence

from harlab.evaluation import folds
from harlab.evaluation.entries import Entry
from harlab.evaluation.tables import some_of
from harlab.results import Result


def circumstances(entries: Sequence[Entry]) -> Iterator[str]:
    results = [result for each in entries for result in each.results]
    protocols = dict.fromkeys(each.config["choices"]["split"] for each in results)
    yield f"Protocol: {', '.join(protocols)}."
    yield from dict.fromkeys(line for each in entries for line in folds.omissions(each.first))
    if starts := sorted({len(each.repeats) for each in entries} - {1}):
        count = " or ".join(map(str, starts))
        yield f"With ±, a score is the mean and sample deviation of {count} initialisation seeds."
    recipes: dict[str, dict[str, None]] = {}
    for each in entries:
        recipes.setdefault(_training_data(each.first), {})[each.model] = None
    if len(recipes) > 1:
        parts = [f"{recipe} for {some_of(list(models))}" for recipe, models in recipes.items()]
        yield f"Training data: {'; '.join(parts)}."
    if leaky := [each.name for each in entries if each.leaky]:
        yield f"Leaky, as the test people or their data were seen before: {some_of(leaky)}."
    yield from dict.fromkeys(f"{e.model}: {e.first.leak}." for e in entries if e.first.leak)
    if any(each.simulated for each in results):
        yield "The recordings are simulated."


def lower_first(title: str) -> str:
    return title if title.startswith("Arena") else title[0].lower() + title[1:]


def _training_data(result: Result) -> str:
    augment = f"augment={result.config['choices'].get('augment')}"
    is_balanced = result.config.get("model", {}).get("balance")
    return f"{augment} and balanced sampling" if is_balanced else augment
