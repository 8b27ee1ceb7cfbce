"""How many timetables there are. Each count is also the button that lists them."""

from PySide6.QtCore import QSize, Signal
from PySide6.QtWidgets import QButtonGroup, QSizePolicy, QToolButton, QVBoxLayout, QWidget

from taktplan.language import tr
from taktplan.model.answers.loop_answers import Counts, Listing
from taktplan_desktop.widgets.basic import label, row, tooltip
from taktplan_desktop.wording.key_figures import big_text

_WORDS = {
    Listing.TYPES: (
        tr("Different spacings"),
        tr("Other gaps between the vehicles"),
        tr("Timetables count as one if routes that share a resource pass it with the same gaps."),
    ),
    Listing.SCHEDULES: (
        tr("Different timetables"),
        tr("Not just the same one, begun later"),
        tr("Timetables count as one if starting everything later turns one into the other."),
    ),
    Listing.STATES: (
        tr("All choices of starts"),
        tr("The same one begun later counts too"),
        tr("Each route starts within its first lap, on the plan's time step."),
    ),
}


class CountTiles(QWidget):
    """A tile for each way of counting, of which one is down."""

    switched = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._tiles = {listing: _Tile(*words) for listing, words in _WORDS.items()}
        group = QButtonGroup(self)
        for tile in self._tiles.values():
            group.addButton(tile)
        self._tiles[Listing.TYPES].setChecked(True)
        group.buttonClicked.connect(self.switched)
        tiles = row(*self._tiles.values(), margins=(10, 2, 10, 6))
        tiles.setSpacing(8)
        self.setLayout(tiles)

    @property
    def listing(self) -> Listing:
        """What the planner wants listed."""
        return next(listing for listing, tile in self._tiles.items() if tile.isChecked())

    def show_counts(self, counts: Counts | None) -> None:
        """Show the counts, or that they are still to come."""
        for listing, tile in self._tiles.items():
            tile.figure.setText(_count_text(counts, listing) if counts else "…")


class _Tile(QToolButton):
    def __init__(self, title: str, detail: str, theory: str) -> None:
        super().__init__()
        self.figure = label("", "headline")
        self.setProperty("role", "main")
        self.setCheckable(True)
        self.setStyleSheet("QToolButton:checked { border: 2px solid palette(highlight); }")
        self.setAccessibleName(title)
        self.setAccessibleDescription(detail)
        self.setToolTip(tooltip(theory))
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(12, 5, 12, 6)
        self._column.setSpacing(0)
        head = row(label(title, "heading", wrap=True), self.figure)
        head.setStretch(0, 1)
        self._column.addLayout(head)
        self._column.addWidget(label(detail, "caption", wrap=True))

    def sizeHint(self) -> QSize:
        return self._column.sizeHint()


def _count_text(counts: Counts, listing: Listing) -> str:
    count = getattr(counts, listing)
    if listing not in counts.lower_bounds:
        return big_text(count)
    return tr("at least {count}", count=big_text(count)) if count else tr("unknown")
