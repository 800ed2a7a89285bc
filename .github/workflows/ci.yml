name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0  # Tests run older releases' code.
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: make test-all
        env:
          PIP_EXTRA_INDEX_URL: https://download.pytorch.org/whl/cpu
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - run: make test-app
        env:
          CHROMIUM: google-chrome
      # With the CUDA build, so that the lock is checked against it.
      - run: make check-install
