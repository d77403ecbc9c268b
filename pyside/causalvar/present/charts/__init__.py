"""One module for each kind of result, saying what its picture shows."""
