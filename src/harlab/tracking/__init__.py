"""Mirror result folders into MLflow. The files are the record, so a store can be refilled."""
