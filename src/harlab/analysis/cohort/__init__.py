"""From a folder with a file or subfolder for each person to a study's tables and page."""
