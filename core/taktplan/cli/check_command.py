"""`taktplan check`."""

import argparse
from dataclasses import replace

from taktplan.cli.arguments import Commands, add_command
from taktplan.cli.reading import read_file
from taktplan.cli.terminal import Exit, print_result
from taktplan.model import InputError, Result
from taktplan.solve import verify


def add_commands(commands: Commands) -> None:
    """Add `check`."""
    add_command(commands, "check", _check, "--times")


def _check(parsed: argparse.Namespace) -> Exit:
    """Verify a project's saved schedule."""
    return print_result(_check_saved(parsed), as_json=parsed.json)


def _check_saved(parsed: argparse.Namespace) -> Result:
    project = read_file(parsed)
    if (saved := project.current) is None:
        raise InputError(
            f"{parsed.file}: there is no saved schedule to check. "
            "Give --starts for loops or --order for a shop, or save one with solve -o."
        )
    options = replace(saved.options, times=parsed.times or saved.options.times)
    return verify(project.plan, saved.schedule, options)
