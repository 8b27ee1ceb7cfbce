"""The resource graph: where resources lie, and how the routes run between them."""
