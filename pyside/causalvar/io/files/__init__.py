"""Reading a table from a file, whatever its format and layout."""
