"""Neural networks. Each is one module with a `Network`, named by one file in `conf/model/`."""
