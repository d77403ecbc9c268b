"""Files, dates, numbers, transforms and the checks on a sample."""
