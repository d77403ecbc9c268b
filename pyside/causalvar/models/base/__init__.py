"""What every model shares: its design, its fit, its draws and its result."""
