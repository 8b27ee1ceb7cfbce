"""Commands for loops."""

from taktplan.cli.arguments import Commands


def add_commands(commands: Commands) -> None:
    """Add them."""
