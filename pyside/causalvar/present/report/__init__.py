"""A study as a folder: the HTML report, its tables and figures, and scripts that repeat it."""
