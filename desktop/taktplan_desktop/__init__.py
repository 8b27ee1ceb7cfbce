"""The Taktplan window."""
