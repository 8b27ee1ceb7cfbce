"""The time cursor that chart and graph share."""

from fractions import Fraction

from PySide6.QtCore import QObject, Signal

from taktplan_desktop.document import Document


class Playback(QObject):
    """`time` is in the plan's unit, or None while there is no cursor."""

    moved = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.time: Fraction | None = None
        document.opened.connect(lambda: self.seek(None))

    def seek(self, time: Fraction | None) -> None:
        """Put the cursor here, or take it away."""
        self.time = time
        self.moved.emit()
