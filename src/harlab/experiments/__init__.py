"""Experiments outside the default pipeline: single runs, sweeps and studies."""
