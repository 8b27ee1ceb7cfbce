"""`taktplan convert`."""

import argparse
from pathlib import Path

from taktplan.cli.arguments import Commands
from taktplan.cli.reading import add_reading_arguments, read_file
from taktplan.cli.terminal import Exit
from taktplan.files import save_project
from taktplan.files.project_file import require_writable_project


def add_commands(commands: Commands) -> None:
    """Add `convert`."""
    parser = commands.add_parser("convert", help=_convert.__doc__, description=_convert.__doc__)
    parser.set_defaults(run=_convert)
    parser.add_argument(
        "file", type=Path, metavar="FILE", help="a project, table or benchmark file"
    )
    parser.add_argument("output", type=Path, metavar="OUT", help="a .takt file")
    add_reading_arguments(parser)


def _convert(parsed: argparse.Namespace) -> Exit:
    """Write a file in another format."""
    project = read_file(parsed)
    require_writable_project(parsed.output)
    save_project(project, parsed.output)
    return Exit.ANSWERED
