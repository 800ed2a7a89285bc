"""`harlab init`: make a workspace."""

import argparse
import shlex
from pathlib import Path

from harlab.pipeline.workspace import create_workspace


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(
        prog="harlab init",
        description="Make a DVC workspace. In an existing one, add what is missing and upgrade it.",
    )
    parser.add_argument("folder", type=Path, metavar="DIR")
    folder = parser.parse_args(arguments).folder
    create_workspace(folder)
    print(f"The workspace is ready. Next: cd {shlex.quote(str(folder))} && dvc repro")
