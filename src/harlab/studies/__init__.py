"""Entry points of the further pipelines in `studies/`."""
