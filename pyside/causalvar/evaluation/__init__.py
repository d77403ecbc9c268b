"""Making a model again: on other rows, at past origins, and on simulated data."""
