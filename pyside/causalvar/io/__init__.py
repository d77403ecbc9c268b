"""Reading files, dates, numbers and names as people write them."""
