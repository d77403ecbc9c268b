"""What holds in every Cholesky order that the assumptions allow."""
