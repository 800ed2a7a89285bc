"""Run an exported model. Nothing here imports torch, Lightning, MLflow, DVC or Hydra."""
