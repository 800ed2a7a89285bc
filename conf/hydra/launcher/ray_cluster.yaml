# A Ray cluster that is already running. `hydra/launcher=ray` starts one on this machine.
defaults:
  - ray

ray:
  init:
    address: auto
    object_store_memory: null  # Ray refuses the plugin's default when it joins a cluster.
