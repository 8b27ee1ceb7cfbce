"""The main window, which shows the start page or the views of the open plan."""

from pathlib import Path

from PySide6.QtCore import QMimeData, QSettings, QSize, Qt, SignalInstance
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QMainWindow, QStackedWidget, QWidget

from taktplan.language import tr
from taktplan_desktop.help.window import HelpWindow
from taktplan_desktop.look.icons import icon
from taktplan_desktop.shell.menus import Menus
from taktplan_desktop.shell.start_page import StartPage
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.widgets.basic import label, own_action, picture, row, stack, tool_button
from taktplan_desktop.widgets.wheel import WheelGuard

_FIRST_SIZE = QSize(1320, 820)
_LEAST_SIZE = QSize(880, 460)


class MainWindow(QMainWindow):
    """Commands belong in `actions` and views in `tabs`; neither needs a change here."""

    def __init__(self, settings: QSettings) -> None:
        super().__init__()
        self.bench = Workbench(self, settings)
        self._pages = QStackedWidget()
        self._pages.addWidget(StartPage(self.bench))
        centre = QWidget()
        stack(centre, *_message_bars(self.bench), self._pages).setStretchFactor(self._pages, 1)
        self.setCentralWidget(centre)
        self._menus = Menus(self, self.bench)
        self._wheel = WheelGuard(self)
        self.setWindowIcon(icon("taktplan"))
        self.setAcceptDrops(True)
        self.setMinimumSize(_LEAST_SIZE)
        if not self.restoreGeometry(self.bench.preferences.layout("window")):
            self.resize(_FIRST_SIZE.boundedTo(self.screen().availableSize() * 0.94))
        self.bench.document.changed.connect(self._follow_document)
        self._follow_document()

    def begin(self, file: Path | None = None) -> None:
        """Offer what a crash has left behind. Unless that is taken, open the file."""
        if not self.bench.autosave.offer_recovery() and file:
            self.bench.project_files.open(file)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._wheel.watch_windows()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_file(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _dropped_file(event.mimeData()):
            self.bench.project_files.open(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.bench.project_files.saving.may_leave():
            event.ignore()
            return
        self.bench.preferences.remember("window", self.saveGeometry())
        for window in self.findChildren(HelpWindow):
            window.close()
        self.hide()
        self.bench.tasks.close()
        self.bench.autosave.close()

    def _follow_document(self) -> None:
        document = self.bench.document
        if document.is_open and self._pages.count() == 1:
            # The start page need not wait for pyqtgraph and numpy to load.
            from taktplan_desktop.shell.workspace import workspace

            self._pages.addWidget(workspace(self.bench))
        self._pages.setCurrentIndex(document.is_open)
        # Qt shows [*] as the mark for unsaved work, and a doubled one as it stands.
        title = document.title.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{title}[*] \N{EN DASH} Taktplan" if document.is_open else "Taktplan")
        self.setWindowModified(document.modified)


def _message_bars(bench: Workbench) -> tuple[QFrame, QFrame]:
    """A warning stays as long as its plan does, and a confirmation until the next edit."""
    warning = _MessageBar(bench.noticed, "warning", "notice")
    confirmation = _MessageBar(bench.confirmed, "good", "page")
    bench.document.opened.connect(warning.hide)
    bench.document.opened.connect(confirmation.hide)
    bench.document.edited.connect(confirmation.hide)
    return warning, confirmation


class _MessageBar(QFrame):
    """A message that does not get in the way."""

    def __init__(self, said: SignalInstance, image: str, role: str) -> None:
        super().__init__()
        self.setProperty("role", role)
        self._message = label(wrap=True)
        dismiss = tool_button(own_action(self, tr("Dismiss"), "close", self.hide))
        line = row(picture(image, 20), self._message, dismiss, margins=(12, 4, 6, 4))
        line.setSpacing(10)
        self.setLayout(line)
        self.hide()
        # Queued, because a fault may be reported in the middle of a repaint.
        said.connect(self._say, Qt.ConnectionType.QueuedConnection)

    def _say(self, message: str) -> None:
        self._message.setText(message)
        self.show()


def _dropped_file(data: QMimeData) -> Path | None:
    return next((Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()), None)
