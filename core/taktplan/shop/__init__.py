"""The cyclic job shop: one cycle time for all, and parts may wait."""
