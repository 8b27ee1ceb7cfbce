"""Where a table comes from: a file or the clipboard. Free of Qt."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from taktplan.files import ReadOptions
from taktplan.files.project.project_file import is_project
from taktplan.files.reading import open_file
from taktplan.files.sheets.delimited import split_cells
from taktplan.files.sheets.sheet import Remark
from taktplan.files.sheets.workbook import is_workbook
from taktplan.files.storage import disk
from taktplan.files.storage.encodings import decode
from taktplan.files.tables.column_mapping import find_layout
from taktplan.files.tables.columns import Column
from taktplan.files.tables.preview import Preview, preview_text
from taktplan.language import tr
from taktplan.model import InputError, Project

_TOP_LINES = 20
_UNREADABLE = "\N{REPLACEMENT CHARACTER}"


class Source(NamedTuple):
    """A table that a worker can read again, with other options. The `title` heads its dialog."""

    title: str
    read: Callable[[ReadOptions], Preview]
    can_change: bool


def of_file(path: Path) -> Source:
    """The table in a file."""
    return Source(tr("Import {file}", file=path.name), partial(_read_table, path), can_change=True)


def of_cells(text: str) -> Source:
    """The table on the clipboard."""
    return Source(tr("Import copied cells"), partial(preview_text, text), can_change=False)


def has_headings(text: str) -> bool:
    """Whether copied cells are a whole route table, and not a block for one of the editor's."""
    top = "\n".join(text.split("\n", _TOP_LINES)[:_TOP_LINES])
    try:
        layout = find_layout(split_cells(top).rows, {})
    except InputError:
        return False
    has_steps = bool(layout.step_columns) or Column.RESOURCE in layout.columns
    return layout.heading_row is not None and Column.ROUTE in layout.columns and has_steps


def read_file(path: Path, options: ReadOptions) -> Project | Preview:
    """Like `open_file`, but text in the wrong encoding gets a preview, to choose another in."""
    try:
        return open_file(path, options)
    except InputError:
        content = disk.read_bytes(path)
        if is_workbook(content) or not (preview := _garbled(content, options)):
            raise
        return preview


def _read_table(path: Path, options: ReadOptions) -> Preview:
    if isinstance(found := read_file(path, options), Project):
        raise InputError(tr("{file} no longer holds a route table.", file=path.name))
    return found


def _garbled(content: bytes, options: ReadOptions) -> Preview | None:
    is_binary = b"\0" in content and not options.encoding
    if is_binary or _can_decode(content, options.encoding):
        return None
    encoding = options.encoding or "utf-8"
    if is_project(text := content.decode(encoding, errors="replace")):
        return None
    preview = preview_text(text.replace("\0", ""), options)
    words = tr("a character here cannot be read. Choose another encoding, or retype the cell.")
    problems = tuple(
        Remark(words, number, index)
        for number, row in enumerate(preview.rows)
        for index, cell in enumerate(row)
        if _UNREADABLE in cell
    )
    return replace(preview, plan=None, problems=problems, notes=(), encoding=encoding)


def _can_decode(content: bytes, encoding: str | None) -> bool:
    try:
        decode(content, encoding)
    except InputError:
        return False
    return True
