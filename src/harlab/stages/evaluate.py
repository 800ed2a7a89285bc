"""Score every model, measure its ONNX file, and choose the winner."""

from pathlib import Path

from harlab.evaluation.leaderboard import add_comparisons, rank, summarise
from harlab.evaluation.scores import breakdowns
from harlab.export.latency import measure
from harlab.paths import EVALUATION, MODELS, WINDOWS, WINNER
from harlab.pipeline.fits import training_settings
from harlab.results import Result
from harlab.stages.entry import stage
from harlab.storage import atomic_folder, write_csv, write_json
from harlab.windows.window_set import WindowSet


def build(
    folder: Path, models: list[str], max_size_kb: float | None, max_latency_ms: float | None
) -> None:
    results = [Result.load(MODELS / name) for name in models]
    costs = measure(results, WindowSet.load(WINDOWS).values)
    tables = breakdowns(results)
    board = summarise(results, tables["runs"]).merge(costs, on="model")
    board = rank(board, max_size_kb, max_latency_ms)
    tables["leaderboard"] = add_comparisons(board, tables["per_person"])
    for name, table in tables.items():
        write_csv(folder / f"{name}.csv", table)
    for row in board[~board["onnx_parity"]].itertuples():
        print(f"{row.model} cannot be the exported winner: {row.export_fault}")
    winner = Result.load(MODELS / board["model"].iloc[0])
    print(f"Winner on validation macro-F1: {winner.name}")
    # The final fit is made again only if this changes. `fits` covers the user's code and files.
    training = {
        "model": winner.name,
        "exports": bool(board["onnx_parity"].iloc[0]),
        "settings": training_settings(winner.config),
        "fits": winner.data_hashes["fits"],
        "curves": [winner.fit(seed)["curves"] for seed in winner.seeds],
    }
    write_json(WINNER, training)


if __name__ == "__main__":
    with stage("evaluate") as settings, atomic_folder(EVALUATION) as folder:
        build(folder, **settings)
