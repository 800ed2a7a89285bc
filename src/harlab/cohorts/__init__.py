"""From a folder with a file or subfolder for each person to the tables that a study publishes."""
