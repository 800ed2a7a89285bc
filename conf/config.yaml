defaults:
  - _self_
  - model: hybrid
  - params  # Built from params.yaml: the data sets, the seeds and a choice from each other group.
  - experiment: null

# Seeds trained side by side. null fills the processor's cores.
workers: null

# Arguments of Lightning's Trainer. Add others with, for example, +trainer.precision=bf16-mixed.
trainer:
  accelerator: cpu
  devices: 1

export:
  # A model over either limit cannot win.
  max_size_kb: null
  max_latency_ms: null
  # Also write a winning network with 8-bit weights, and measure what that costs.
  int8: true

hydra:
  output_subdir: null
  job:
    chdir: false
