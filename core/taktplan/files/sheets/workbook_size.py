"""Check the size of a zipped workbook before the workbook library opens it.

The library allocates every cell of a sheet, and ends the process if memory runs out. A file of a
few kilobytes can cause that, with one stray cell in the far corner.
"""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator

from taktplan.files.sheets.sheet import MOST_CELLS, column_index, require_sheet_size
from taktplan.language import tr, tr_count
from taktplan.model import InputError, limits

_MOST_PARTS = 10_000
_FILLED_XLSX_CELL = re.compile(rb"""\sr=["']([A-Za-z]{1,9})(\d{1,12})["'][^<>]*+(?<!/)>""")
_SHARED_STRING_USE = re.compile(rb"""t=["']s["'][^<>]*+>\s*<(?:\w+:)?v>(\d{1,9})<""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(?=[\s/>])([^<>]*)>")
_ODS_REPEAT = re.compile(rb"""-repeated=["'](\d{1,18})""")
_ODS_SPACES = re.compile(rb"""text:c=["'](\d{1,18})""")


def measured(parts: dict[str, bytes]) -> bytes:
    """The workbook zipped again, so that the library sees only the parts that were checked."""
    if any(name.endswith("workbook.bin") for name in parts):
        raise InputError(tr("this is a binary workbook (.xlsb). Save it as .xlsx."))
    strings = next((xml for name, xml in parts.items() if "sharedstrings" in name.lower()), b"")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, xml in parts.items():
            if name == "content.xml":
                _measure_ods(xml)
            elif b"sheetData" in xml:
                _measure_xlsx(xml, strings)
            archive.writestr(zipfile.ZipInfo(name), xml)
    return packed.getvalue()


def unpacked(content: bytes) -> dict[str, bytes]:
    """The parts of a zipped workbook by name."""
    if content.count(b"PK\x01\x02") > _MOST_PARTS:
        raise InputError(
            tr_count(
                "the workbook has more than the limit of {count} part.",
                "the workbook has more than the limit of {count} parts.",
                _MOST_PARTS,
            )
        )
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            _require_unpacked_size(sum(entry.file_size for entry in archive.infolist()))
            return {entry.filename: _part(archive, entry) for entry in archive.infolist()}
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise damaged_workbook() from None


def _part(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise damaged_workbook()
    with archive.open(entry) as part:
        # Given no size, this would unpack all there is before it noticed a false one.
        return part.read(entry.file_size)


def damaged_workbook() -> InputError:
    """The error for a workbook that cannot be made sense of."""
    return InputError(
        tr(
            "this is not a workbook, or it is damaged. Open it in a spreadsheet and save it as "
            ".xlsx."
        )
    )


def _require_unpacked_size(size: int) -> None:
    if size > limits.UNPACKED_BYTES:
        raise InputError(
            tr(
                "the workbook unpacks to more than the limit of {limit} MB. "
                "Copy only the routes into a new file.",
                limit=limits.UNPACKED_BYTES // 10**6,
            )
        )


def _measure_xlsx(xml: bytes, strings: bytes) -> None:
    require_sheet_size(cells=xml.count(b"c>"))
    # A plan that is too long mostly shows in the last cells, without a walk through them all.
    for part in xml[: xml.rfind(b"sheetData>")][-10_000:], xml:
        if cells := _FILLED_XLSX_CELL.findall(part):
            columns = max(column_index(letters.decode()) for letters in {c for c, _ in cells}) + 1
            require_sheet_size(max(map(int, {row for _, row in cells})), columns)
    # Each cell gets its own copy of a shared text.
    require_sheet_size(cells=strings.count(b"si>") // 2)
    lengths = [len(item) for item in re.split(rb"</(?:\w+:)?si>", strings)]
    if max(lengths) * len(cells) > limits.UNPACKED_BYTES:
        uses = map(int, _SHARED_STRING_USE.findall(xml))
        _require_unpacked_size(sum(lengths[use] for use in uses if use < len(lengths)))


def _measure_ods(xml: bytes) -> None:
    require_sheet_size(rows=xml.count(b"</table:table-row>"), cells=xml.count(b"<table:table-cell"))
    size = sum(map(int, _ODS_SPACES.findall(xml)))
    height = width = 0
    for rows, columns, text_size in _filled_ods_cells(xml):
        size += text_size
        if rows > height or columns > width:
            height, width = max(height, rows), max(width, columns)
            require_sheet_size(height, width)
    _require_unpacked_size(size)


def _filled_ods_cells(xml: bytes) -> Iterator[tuple[int, int, int]]:
    """How far down and across each run of equal cells reaches, and the size of its copies."""
    rows = columns = row_repeat = 0
    for tag in _ODS_TAG.finditer(xml):
        kind, attributes = tag.groups()
        repeat = int(match[1]) if (match := _ODS_REPEAT.search(attributes)) else 1
        if kind == b"table":
            rows = 0
        elif kind == b"table-row":
            rows, columns, row_repeat = rows + repeat, 0, repeat
        else:
            columns += repeat
            if b"value" in attributes or b"formula" in attributes:
                end = tag.end() if attributes.endswith(b"/") else xml.find(b"cell>", tag.end())
                copies = min(repeat * row_repeat, MOST_CELLS)
                yield rows, columns, (end - tag.start()) * (copies - 1)
