"""Loops: routes that circle in their own time and never wait."""
