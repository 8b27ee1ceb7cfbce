"""The compiled parts of the shop's search."""
