PYTHON ?= python3.11
INSTALLED := .venv/.installed
APP_PACKAGES := app/node_modules/.package-lock.json
# Each line of a recipe gets a shell, so that this PATH finds the commands too.
SHELL := /bin/bash
export PATH := $(CURDIR)/.venv/bin:$(PATH)
# A third worker keeps two cores busy while a test waits for a server.
PYTEST := pytest --numprocesses 3 --dist loadgroup
QUICK_MODELS := upright,hybrid,separable_cnn,gradient_boosting,random_forest,logistic_regression
export DVC_NO_ANALYTICS := 1

.PHONY: install demo test test-all test-app lint quick repro studies ship docs ui bench bench-app check-install lock

install: $(INSTALLED)

$(INSTALLED): pyproject.toml requirements.lock
	test -x .venv/bin/python || $(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --quiet --constraint requirements.lock --editable '.[dev,peers,ray]'
	touch $@

demo: install
	harlab demo demo

test: lint
	$(PYTEST) -m 'not slow'

test-all: lint
	$(PYTEST)

# These need Node, and Chromium on PATH or in CHROMIUM.
test-app: install $(APP_PACKAGES)
	cd app && npm run lint && npm test

bench-app: install $(APP_PACKAGES)
	cd app && npx tsx benchmark.ts

$(APP_PACKAGES): app/package.json app/package-lock.json
	cd app && npm ci --ignore-scripts --no-audit --no-fund

lint: install
	ruff check .
	ruff format --check .
	mypy

# One fold of the quicker models on the real data.
quick: install
	harlab train -m model=$(QUICK_MODELS) 'seeds=[0]' hydra/launcher=joblib

repro: install
	dvc repro

studies: install
	dvc repro studies/dvc.yaml

ship: install
	dvc repro $(addprefix studies/dvc.yaml:report@,shipped_model daily_life energy)
	python scripts/ship.py

docs: install
	python scripts/tables.py

ui: install
	harlab ui $(if $(PORT),--port $(PORT))

bench: install
	python -m benchmarks

check-install:
	PYTHON=$(PYTHON) scripts/check-install wheel
	PYTHON=$(PYTHON) scripts/check-install predict

# Pins the newest versions that pyproject.toml allows, for every system at once. It goes by the
# index's metadata and not by an install, which would lack the CUDA packages wherever torch does.
# `make lock UPGRADE=` keeps the pins that still fit.
UPGRADE ?= --upgrade
lock:
	$(PYTHON) -m venv --clear build/lock
	build/lock/bin/python -m pip install --quiet uv
	build/lock/bin/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--quiet --no-annotate --no-header $(UPGRADE) --output-file requirements.lock
