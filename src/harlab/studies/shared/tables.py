"""The tables that a study's `predict` stores, and its `report` reads."""

from pathlib import Path

import pandas as pd


def save_tables(folder: Path, **tables: pd.DataFrame) -> None:
    for name, table in tables.items():
        table.to_parquet(folder / f"{name}.parquet", index=False)


def load_table(folder: Path, name: str) -> pd.DataFrame:
    return pd.read_parquet(folder / f"{name}.parquet")


def stacked(tables: dict, *names: str) -> pd.DataFrame:
    """The tables as one, with their keys in the first columns."""
    if not tables:
        return pd.DataFrame(columns=[*names])
    return pd.concat(tables, names=[*names]).reset_index([*names]).reset_index(drop=True)
