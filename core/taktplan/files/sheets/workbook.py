"""The cells of xlsx, xls and ods workbooks, as text."""

import datetime
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from taktplan.files.read_options import ReadOptions
from taktplan.files.sheets.ods_markup import OdsMarkup
from taktplan.files.sheets.sheet import Numeral, Rows, require_sheet_size
from taktplan.files.sheets.shown_sheet import ShownSheet
from taktplan.files.sheets.workbook_size import damaged_workbook, measured, unpacked
from taktplan.files.sheets.xls_markup import XlsMarkup
from taktplan.files.sheets.xlsx_markup import XlsxMarkup
from taktplan.language import template, tr
from taktplan.model import InputError

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_LOCKED_XLSX = "EncryptedPackage".encode("utf-16-le")
_LOCKED_XLS = re.compile(rb"\x09\x08\x10\0\0\x06\x05\0.{12}(\x86\0\0\0)?\x2f\0", re.DOTALL)
_HAS_PASSWORD = template("the workbook has a password. Save a copy without one.")
_DURATION = re.compile(r"(-?)P(?:(\d{1,6})D)?T(\d{1,9})H(\d\d?)M(\d\d?(?:\.\d+)?)S")
# A time of a day or more comes as a date just after one of these.
_DAY_ZERO = (datetime.datetime(1899, 12, 31), datetime.datetime(1904, 1, 1))
_LONGEST_TIME = datetime.timedelta(days=60)


def is_workbook(content: bytes) -> bool:
    """Whether a file is packed the way that workbooks are."""
    return content.startswith((_ZIP, _COMPOUND_FILE))


class Workbook:
    """Sheets by name. `sheets` lists them all, and `visible` those that are not hidden."""

    def __init__(self, content: bytes, options: ReadOptions | None = None) -> None:
        self._content, self._options = content, options or ReadOptions()
        self._parts = unpacked(content) if content.startswith(_ZIP) else {}
        self._shown: dict[str, ShownSheet] = {}
        if self._has_password():
            raise InputError(tr(_HAS_PASSWORD))
        if content.startswith(_ZIP):
            content = measured(self._parts)
        with _explained():
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self.sheets = tuple(sheet.name for sheet in sheets)
        self.visible = tuple(s.name for s in sheets if s.visible == SheetVisibleEnum.Visible)
        if not sheets:
            raise damaged_workbook()

    def rows(self, name: str) -> Rows:
        """A sheet's cells from A1 on."""
        return self.sheet(name).rows

    def sheet(self, name: str) -> ShownSheet:
        """A sheet as the planner sees it."""
        if name not in self._shown:
            with _explained():
                sheet = self._book.get_sheet_by_name(name)
                last_row, last_column = sheet.end or (0, 0)
                require_sheet_size(last_row + 1, last_column + 1)
                values = sheet.to_python(skip_empty_area=False)
                markup = self._markup.of(name)
                markup.merged += sheet.merged_cell_ranges or []
            rows = [[v if type(v) is str and "T" not in v else _text(v) for v in r] for r in values]
            self._shown[name] = ShownSheet(rows, markup, self._options)
        return self._shown[name]

    @cached_property
    def _markup(self) -> XlsxMarkup | OdsMarkup | XlsMarkup:
        if "content.xml" in self._parts:
            return OdsMarkup(self._parts)
        return XlsxMarkup(self._parts) if self._parts else XlsMarkup(self._content)

    def _has_password(self) -> bool:
        """The library tells this only of a file that it opens by its path."""
        if self._parts:
            return b"encryption-data" in self._parts.get("META-INF/manifest.xml", b"")
        return _LOCKED_XLSX in self._content or bool(_LOCKED_XLS.search(self._content))


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except PasswordError:
        raise InputError(tr(_HAS_PASSWORD)) from None
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in the library is not an Exception, and cannot be imported.
        raise damaged_workbook() from None


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        # Spreadsheets show 15 digits; the rest is noise, as in 0.1 + 0.2.
        return Numeral(f"{value:.15g}")
    if isinstance(value, str) and (match := _DURATION.fullmatch(value)):
        days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
        seconds += ((days * 24 + hours) * 60 + minutes) * 60
        return _clock(round(seconds * (-1000 if match[1] else 1000)))
    if isinstance(value, datetime.date):
        moment = datetime.datetime.fromisoformat(value.isoformat())
        times = (moment - zero for zero in _DAY_ZERO if zero <= moment < zero + _LONGEST_TIME)
        value = next(times, value)
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        return _clock(round(value.total_seconds() * 1000))
    return str(value)


def _clock(milliseconds: int) -> Numeral:
    seconds, fraction = divmod(abs(milliseconds), 1000)
    clock = f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    sign = "-" if milliseconds < 0 else ""
    return Numeral(sign + clock + f".{fraction:03}".rstrip("0").rstrip("."))
