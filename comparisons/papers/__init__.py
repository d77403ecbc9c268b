"""The four papers' tables, printed beside computed."""
