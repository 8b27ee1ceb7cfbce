"""Walk the tutorials in the real window, and take the pictures in docs/pictures on the way.

python packaging/pictures.py [PAGE ...]
On a server, begin the line with: xvfb-run -s "-screen 0 2049x1152x24"

It fails if a name, a key or an answer is not as the page says. The old pictures then stay.
"""

import os
import shutil
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QApplication, QTabWidget

from reader import DriftError, Reader, Walk
from taktplan_desktop.help import pages
from taktplan_desktop.services.examples import EXAMPLES
from taktplan_desktop.services.tasks import share_interpreter
from taktplan_desktop.shell.window import MainWindow

_SCALE = "1.5"
_FAULTY_TABLE = """\
Milk run, hall 2
Train;Stop;Time [s];Min;Remark
Train 1;Depot;60;45;loading
Train 1;Aisle A;25
Train 1;Press;3O;;measured twice
Train 1;Crossing;5,5
Train 2;Depot;155;120
Train 2;aisle a;25
Train 2;Assembly;;;to be timed
"""


def main() -> None:
    """Walk the pages that are named, or all of them, each in a new window."""
    os.environ["QT_SCALE_FACTOR"] = _SCALE
    QApplication([]).setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    for page in sys.argv[1:] or _WALKS:
        with tempfile.TemporaryDirectory() as folder:
            try:
                _walk(page, Path(folder))
            except DriftError as error:
                raise SystemExit(str(error)) from None
            for picture in Path(folder).glob("*.png"):
                shutil.copy(picture, pages.DOCS / "pictures")


def _walk(page: str, folder: Path) -> None:
    window = MainWindow(QSettings(str(folder / "settings.ini"), QSettings.Format.IniFormat))
    window.bench.theme.choose("light")
    window.resize(1180, 680)
    window.show()
    reader = Reader(window, page, folder)
    with share_interpreter(window.bench.tasks):
        try:
            reader.follow(_WALKS[page](reader, folder))
        finally:
            window.bench.document.close()
            window.close()


def _first_milk_run(reader: Reader, folder: Path) -> Walk:
    yield from _paste_routes(reader)
    yield reader.click("Vehicles in loops")
    reader.sees(
        "Repeats every 15:00. Nobody waits. Times change by 0:45 in all, the least possible"
    )
    reader.sees("Paint train stays on Depot 2 for 3:20 instead of 3:35.")
    yield reader.choose("Goal", "Loops: Widest margin")
    yield reader.click("Solve")
    reader.sees("Tightest gap 1:41, the widest possible.")
    reader.photograph("milk-run")
    yield reader.tab("What if")
    reader.photograph("milk-run-late")
    yield from _save(reader, folder / "Milk run.takt")
    yield reader.menu("File", "Print")
    yield reader.click("Add a break")
    yield reader.choose("Page", "Paint train")
    reader.photograph("milk-run-card")
    yield from _save_pdf(reader, folder / "Milk run.pdf")
    yield reader.menu("Plan", "Release")
    yield reader.click("Release")
    yield reader.cell("Routes", 1, 0)
    yield reader.cell("Steps", 2, 1)
    yield reader.enter("7:00")
    reader.sees("Only Paint train changes.")
    yield reader.tab("Changes")
    reader.photograph("milk-run-changes")
    yield reader.click("Release")
    yield reader.click("Release")
    yield reader.menu("File", "Print")
    yield reader.choose("Page", "Change notice")
    yield reader.click("Close")


def _first_shop(reader: Reader, folder: Path) -> Walk:
    yield from _paste_routes(reader)
    reader.photograph("shop-preview")
    yield reader.click("Parts in a shop")
    reader.sees("Repeats every 31 min")
    reader.sees("No shorter cycle is possible")
    reader.sees("The bottleneck is Lathe, with 31 min of work in each cycle.")
    reader.photograph("shop")
    yield reader.choose("Goal", "Shop: Fewest pallets")
    reader.sees("Repeats every 31 min with 4 pallets. Fewer pallets cannot do it.")
    yield from _save(reader, folder / "Gear cell.takt")
    yield reader.menu("File", "Print")
    reader.photograph("shop-paper")
    yield from _save_pdf(reader, folder / "Gear cell.pdf")
    yield reader.choose("Goal", "Shop: Shortest cycle")
    yield reader.menu("Plan", "Changeovers")
    yield reader.choose("Machine", "Lathe")
    yield reader.cell("Changeovers", 0, 1)
    yield reader.press("Ctrl+A")
    yield reader.enter("2")
    yield reader.cell("Changeovers", 0, 1)
    yield reader.enter("10")
    yield partial(reader.top.resize, 860, 340)
    reader.photograph("shop-changeovers")
    yield reader.click("Close")
    reader.sees("Repeats every 37 min")
    reader.photograph("shop-with-changeovers")


def _first_week(reader: Reader, folder: Path) -> Walk:
    yield reader.click("A week of valves")
    reader.sees("Demand is met")
    reader.photograph("week")
    yield reader.tab("Alternatives")
    yield reader.cell("Lot sizes", 4, 0)
    reader.photograph("week-lots")
    yield reader.fill("Cycles", "0")
    reader.sees("Every part is made 7 times")
    yield reader.cell("Routes", 0, 4)
    yield reader.enter("600")
    reader.sees("Demand cannot be met")
    yield reader.click("Apply")
    reader.sees("Demand is met")
    yield from _save(reader, folder / "Valves.takt")
    yield reader.menu("File", "Print")
    yield from _save_pdf(reader, folder / "Valves.pdf")


def _first_cell(reader: Reader, folder: Path) -> Walk:
    yield reader.click("Tended cell")
    reader.sees("Repeats every 90 s")
    reader.photograph("cell")
    yield reader.tab("Alternatives")
    yield reader.click("Operators")
    yield reader.cell("Numbers of operators", 1, 0)
    reader.sees("Repeats every 90 s")
    reader.photograph("cell-operators")
    yield reader.tab("Resource graph")
    yield reader.click("Play")
    yield reader.click("Pause")
    yield from _save(reader, folder / "Cell.takt")
    yield reader.menu("File", "Print")
    yield from _save_pdf(reader, folder / "Cell.pdf")


def _no_timetable(reader: Reader, _: Path) -> Walk:
    yield from _paste_routes(reader)
    yield reader.click("Vehicles in loops")
    reader.sees("There is no timetable in which nobody waits.")
    reader.sees("their laps leave only 20 s for it")
    reader.sees("Repair: Add 20 s at Depot 2 for Blue train.")
    reader.photograph("no-timetable")
    yield reader.click("Apply")
    reader.sees("Repeats every 600 s.")


def _importing(reader: Reader, folder: Path) -> Walk:
    table = folder / "Milk run.csv"
    table.write_text(_FAULTY_TABLE, "utf-8")
    yield reader.click("Import a spreadsheet")
    yield reader.name_file(table)
    reader.photograph("import")


def _window(reader: Reader, _: Path) -> Walk:
    yield partial(reader.window.bench.project_files.open_example, EXAMPLES[0])
    yield reader.click("Solve")
    reader.photograph("window")


def _resource_graph(reader: Reader, _: Path) -> Walk:
    yield partial(reader.window.bench.project_files.open_example, EXAMPLES[0])
    yield reader.tab("Resource graph")
    reader.photograph("graph", max(reader.window.findChildren(QTabWidget), key=QTabWidget.width))


def _paste_routes(reader: Reader) -> Walk:
    yield partial(QApplication.clipboard().setText, reader.table())
    yield reader.press("Ctrl+V")


def _save(reader: Reader, path: Path) -> Walk:
    yield reader.menu("File", "Save")
    yield reader.name_file(path)


def _save_pdf(reader: Reader, path: Path) -> Walk:
    yield reader.click("Save as PDF")
    yield reader.name_file(path)
    if not (path.exists() and path.with_suffix(".takt").exists()):
        raise DriftError(f"{path.stem} was not saved as a project and as a PDF file")
    yield reader.click("Close")


_WALKS: dict[str, Callable[[Reader, Path], Walk]] = {
    "first-milk-run.md": _first_milk_run,
    "first-shop.md": _first_shop,
    "first-week.md": _first_week,
    "first-cell.md": _first_cell,
    "no-timetable.md": _no_timetable,
    "importing.md": _importing,
    "window.md": _window,
    "resource-graph.md": _resource_graph,
}

if __name__ == "__main__":
    main()
