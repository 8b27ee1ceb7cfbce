"""The help window: the list of pages, a search field and the page."""

from PySide6.QtCore import QRect, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QShortcut, QShowEvent
from PySide6.QtWidgets import QDialog, QFrame, QLineEdit, QListWidget, QVBoxLayout, QWidget

from taktplan.language import tr
from taktplan_desktop.help import pages, search
from taktplan_desktop.help.browser import Browser
from taktplan_desktop.help.pages import Location
from taktplan_desktop.widgets.basic import label, own_action, row, tool_button

_SIZE = QSize(1040, 720)
_SIDE_WIDTH = 250
_ROW_HEIGHT = 26


def show_help(parent: QWidget, page: str = "") -> None:
    """Bring the help up beside its parent: at a page of docs/, or where it was left."""
    direct = Qt.FindChildOption.FindDirectChildrenOnly
    window = parent.findChild(HelpWindow, options=direct) or HelpWindow(parent)
    window.show()
    window.raise_()
    window.activateWindow()
    if page:
        window.browser.go_to(Location(pages.DOCS / page))


class HelpWindow(QDialog):
    """Not modal, so that the planner can follow the steps while reading them."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.browser = Browser()
        self._pages = pages.contents()
        self._contents = self._list_pages()
        self._search = QLineEdit(placeholderText=tr("Search the help"), clearButtonEnabled=True)
        self._search.setAccessibleName(tr("Search the help"))
        self._search.textChanged.connect(self._filter)
        self._search.returnPressed.connect(self._find)
        self._nothing = label(tr("No page has these words."), "quiet", wrap=True)
        self._nothing.hide()
        self._back = own_action(self, tr("Back"), "back", self.browser.go_back, "Alt+Left")
        self._back.setShortcutContext(Qt.ShortcutContext.WindowShortcut)
        QShortcut("Ctrl+F", self).activated.connect(self._search.setFocus)
        self.setWindowTitle(tr("Taktplan help"))
        self._lay_out()
        self._place(parent.screen().availableGeometry())
        self.browser.moved.connect(self._follow_browser)
        self.browser.setFocus()
        self._show_pages()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if (parent := self.parentWidget()) and not parent.isModal():
            # The main window may then come in front, and its dialogs do not freeze the help.
            self.windowHandle().setTransientParent(None)  # type: ignore[arg-type]

    def _place(self, screen: QRect) -> None:
        """In the middle of the screen, and not of the parent, with room for the title bar."""
        place = QRect(screen.topLeft(), _SIZE.boundedTo(screen.size() * 0.88))
        place.moveCenter(screen.center())
        self.setGeometry(place)

    def _show_pages(self) -> None:
        with QSignalBlocker(self._contents):
            self._contents.clear()
            for number, page in enumerate(self._pages):
                self._contents.addItem(pages.title_of(page))
                self._contents.item(number).setSizeHint(QSize(0, _ROW_HEIGHT))
        self._follow_browser()

    def _list_pages(self) -> QListWidget:
        contents = QListWidget()
        contents.setAccessibleName(tr("Contents"))
        contents.setFrameShape(QFrame.Shape.NoFrame)
        contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        contents.viewport().setAutoFillBackground(False)
        contents.currentRowChanged.connect(self._turn_to)
        return contents

    def _lay_out(self) -> None:
        side = QWidget()
        side.setFixedWidth(_SIDE_WIDTH)
        column = QVBoxLayout(side)
        column.addLayout(row(tool_button(self._back), self._search))
        column.addWidget(self._nothing)
        column.addWidget(self._contents)
        self.setLayout(row(side, self.browser))

    def _turn_to(self, number: int) -> None:
        if number >= 0 and self._pages[number] != self.browser.page:
            self.browser.go_to(Location(self._pages[number]))
            self._find()

    def _follow_browser(self) -> None:
        page = self.browser.page
        self._back.setEnabled(bool(self.browser.trail))
        self._contents.setCurrentRow(self._pages.index(page) if page in self._pages else -1)

    def _filter(self, text: str) -> None:
        """List only the pages with this text, and show its first occurrence on the best."""
        found = self._pages = search.ranked(pages.contents(), text)
        self._show_pages()
        self._nothing.setVisible(not found)
        if search.pattern_of(text) and found:
            if self.browser.page != found[0]:
                self.browser.go_to(Location(found[0]))
            self.browser.moveCursor(self.browser.textCursor().MoveOperation.Start)
            self._find()

    def _find(self) -> None:
        if pattern := search.pattern_of(self._search.text()):
            self.browser.find_next(pattern)
