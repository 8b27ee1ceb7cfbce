"""Asks for a file or a printer, and sends the pages there. Returns a message for the planner."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtWidgets import QWidget

from taktplan.language import tr
from taktplan_desktop.printing import output
from taktplan_desktop.printing.page import Booklet
from taktplan_desktop.printing.printer_dialog import PrinterDialog
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.widgets import messages
from taktplan_desktop.widgets.file_dialogs import ask_target
from taktplan_desktop.widgets.progress import dismiss, progress_dialog

_DOCUMENTS = {tr("PDF document (*.pdf)"): output.PDF}
_PICTURES = {tr("PNG picture (*.png)"): ".png", tr("SVG drawing (*.svg)"): ".svg"}


def to_pdf(parent: QWidget, bench: Workbench, booklet: Booklet) -> str:
    """Save all pages."""
    if (path := _ask_file(parent, bench, bench.document.title, _DOCUMENTS)) is None:
        return ""
    with _progress(parent, len(booklet.pages)) as go_on:
        saved = output.save_pdf(booklet, path, go_on)
    return tr("Saved as {file}.", file=path.name) if saved else ""


def to_picture(parent: QWidget, bench: Workbench, booklet: Booklet, index: int) -> str:
    """Save one page."""
    name = f"{bench.document.title} - {booklet.pages[index].title}"
    if (path := _ask_file(parent, bench, name, _PICTURES)) is None:
        return ""
    output.save_picture(booklet, index, path)
    return tr("Saved as {file}.", file=path.name)


def to_printer(parent: QWidget, booklet: Booklet) -> str:
    """Print the pages that the planner picks in the system's dialog."""
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setDocName(booklet.printout.name)
    dialog = PrinterDialog(printer, output.page_layout(booklet, 0), parent)
    dialog.setMinMax(1, len(booklet.pages))
    if not messages.run(dialog):
        return ""
    indexes = output.chosen_pages(printer, len(booklet.pages))
    with _progress(parent, len(indexes)) as go_on:
        sent = output.send(booklet, printer, indexes, go_on)
    return tr("Sent to the printer.") if sent else ""


def _ask_file(
    parent: QWidget, bench: Workbench, name: str, suffixes: Mapping[str, str]
) -> Path | None:
    target = ask_target(parent, tr("Save as"), bench.preferences.recent_folder, name, suffixes)
    return target.path if target else None


@contextmanager
def _progress(parent: QWidget, pages: int) -> Iterator[output.GoOn]:
    """Painters are Qt objects and so stay off workers. The window breathes between pages."""
    dialog = progress_dialog(parent, tr("Making the pages…"), pages)
    dialog.setWindowModality(Qt.WindowModality.WindowModal)

    def go_on(done: int) -> bool:
        dialog.setValue(done)
        return not dialog.wasCanceled()

    try:
        yield go_on
    finally:
        dismiss(dialog)
