"""Parts for views that put further questions to the core, and show figures about the answer."""
