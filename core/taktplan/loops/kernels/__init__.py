"""The compiled parts of the search for loops."""
