"""Where the names, the dates and the numbers stand in a file."""
