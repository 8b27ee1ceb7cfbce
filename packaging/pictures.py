"""Take the pictures in docs/pictures, of the real window.

python packaging/pictures.py    (on a server: xvfb-run -s "-screen 0 2800x1700x24" python ...)
"""

import os
import tempfile
from collections import Counter
from pathlib import Path

from PySide6.QtCore import QEventLoop, QSettings, Qt, QTimer
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QTabWidget, QWidget

from taktplan_desktop.examples import EXAMPLES
from taktplan_desktop.tasks import Tasks, share_interpreter
from taktplan_desktop.window import MainWindow

FOLDER = Path(__file__).parent.parent / "docs" / "pictures"
_SETTLE_MS = 400
_FAULTY_TABLE = """\
Milk run, hall 2
Train;Stop;Time [s];Min;Remark
Train 1;Depot;60;45;loading
Train 1;Aisle A;25
Train 1;Press;3O;;measured twice
Train 1;Crossing;5,5
Train 2;Depot;155;120
Train 2;aisle a;25
Train 2;Assembly;;;ask Marta
"""


def main() -> None:
    """Show the first example, its graph and a table with wrong cells, and save each."""
    os.environ["QT_SCALE_FACTOR"] = "2"
    QApplication([])
    with tempfile.TemporaryDirectory() as folder:
        window = MainWindow(QSettings(f"{folder}/settings.ini", QSettings.Format.IniFormat))
        window.bench.theme.choose("light")
        window.resize(1280, 760)
        window.show()
        with share_interpreter(window.bench.tasks):
            _take_example(window)
            _take_import(window, Path(folder) / "Milk run.csv")
        window.close()


def _take_example(window: MainWindow) -> None:
    bench = window.bench
    bench.filing.open_example(EXAMPLES[0])
    _settle(bench.tasks)
    if not (bench.document.result and bench.document.result.schedule):
        raise SystemExit("The example found no schedule, so the old pictures stay.")
    _save(window, "window")
    for tabs in window.findChildren(QTabWidget):
        titles = [tabs.tabText(number) for number in range(tabs.count())]
        if "Resource graph" in titles:
            tabs.setCurrentIndex(titles.index("Resource graph"))
            _settle(bench.tasks)
            _save(tabs, "graph")


def _take_import(window: MainWindow, table: Path) -> None:
    def take() -> None:
        if dialog := QApplication.activeModalWidget():
            _save(dialog, "import")
            dialog.close()

    table.write_text(_FAULTY_TABLE, "utf-8")
    watch = QTimer(interval=_SETTLE_MS)
    watch.timeout.connect(take)
    watch.start()
    window.bench.filing.open(table)
    _settle(window.bench.tasks)


def _settle(tasks: Tasks) -> None:
    """Let the window work until nothing has been under way for a moment."""
    busy = True
    while busy:
        busy, loop = tasks.running(), QEventLoop()
        QTimer.singleShot(_SETTLE_MS, loop.quit)
        loop.exec()
        busy |= tasks.running()


def _save(widget: QWidget, name: str) -> None:
    """In its 256 commonest colours, which takes a third of the room and looks the same."""
    picture = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
    counts = Counter(memoryview(picture.constBits()).cast("I"))
    colours = [colour for colour, _ in counts.most_common(256)]
    undithered = Qt.ImageConversionFlag.ThresholdDither
    indexed = picture.convertToFormat(QImage.Format.Format_Indexed8, colours, undithered)
    indexed.save(str(FOLDER / f"{name}.png"))


if __name__ == "__main__":
    main()
