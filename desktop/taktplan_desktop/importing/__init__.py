"""Route tables on their way into the window: the preview, and what can be chosen in it."""
