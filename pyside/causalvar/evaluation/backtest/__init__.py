"""How well models would have forecast, with only the data known at each date."""
