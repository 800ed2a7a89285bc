# The hook uses the locked tools in .venv, so it cannot disagree with `make test`.
repos:
  - repo: local
    hooks:
      - id: lint
        name: ruff and mypy
        entry: make lint
        language: system
        types_or: [python, jupyter]
        pass_filenames: false
