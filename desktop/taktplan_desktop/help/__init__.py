"""F1: the pages of docs/, shown without a network."""
