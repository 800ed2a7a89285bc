"""Scores, uncertainty and running cost, computed from result folders."""
