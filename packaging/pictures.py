"""Take the README's picture of the real window.

python packaging/pictures.py    (on a server: xvfb-run -s "-screen 0 2800x1700x24" python ...)
"""

import os
import tempfile
from pathlib import Path

from PySide6.QtCore import QEventLoop, QSettings, QTimer
from PySide6.QtWidgets import QApplication

from taktplan_desktop.examples import EXAMPLES
from taktplan_desktop.tasks import share_interpreter
from taktplan_desktop.window import MainWindow

PICTURE = Path(__file__).parent.parent / "docs" / "pictures" / "window.png"


def main() -> None:
    """Open the first example, let it solve itself, and save what the window shows."""
    os.environ["QT_SCALE_FACTOR"] = "2"
    QApplication([])
    with tempfile.TemporaryDirectory() as folder:
        window = MainWindow(QSettings(f"{folder}/settings.ini", QSettings.Format.IniFormat))
        bench = window.bench
        bench.theme.choose("light")
        window.resize(1280, 760)
        window.show()
        with share_interpreter(bench.tasks):
            loop = QEventLoop()
            bench.tasks.ended.connect(lambda: QTimer.singleShot(200, loop.quit))
            bench.filing.open_example(EXAMPLES[0])
            loop.exec()
        if not (bench.document.result and bench.document.result.schedule):
            raise SystemExit("The example found no schedule, so the old picture stays.")
        window.grab().save(str(PICTURE))
        window.close()


if __name__ == "__main__":
    main()
