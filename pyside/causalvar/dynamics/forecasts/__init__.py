"""The parts of a forecast: its start, its conditions, its law and its units; and backtests."""
