"""Work a frozen program as a planner does: by the keyboard, and by what is on the screen."""

import struct
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QImage

from taktplan_desktop.look.colours import ROUTE_COLOURS

T = TypeVar("T")

# The main window's title without the mark for unsaved work. Keys may be lost until a save is over.
SAVED = "^[^*]*Taktplan$"

_WIDTH, _HEIGHT = 1440, 900
_PATIENCE_SECONDS = 120
# More than icons and swatches have of one route's colour, and less than its bars.
_BAR_PIXELS = 1000
_TOOLBAR_BOTTOM, _STOP_RED = 70, 0xD9534A


class Screen:
    """An X server without a window manager, whose pixels lie in a file."""

    def __init__(self, display: str, memory: Path) -> None:
        self.display, self._memory = display, memory

    def is_painted(self) -> bool:
        """Whether a window covers much of the black ground."""
        return bool(np.count_nonzero(self._pixels()[::8, ::8]) > _WIDTH * _HEIGHT / 64 / 4)

    def shows_schedule(self) -> bool:
        """Whether the second route's bars are drawn."""
        colour = int(ROUTE_COLOURS[1][1:], 16)
        return bool(np.count_nonzero(self._pixels()[:, _WIDTH // 3 :] == colour) > _BAR_PIXELS)

    def is_searching(self) -> bool:
        """Whether Stop can be pressed."""
        return bool(np.count_nonzero(self._pixels(_TOOLBAR_BOTTOM) == _STOP_RED))

    def focus(self, title: str, count: int = 1) -> None:
        """Wait until so many windows' titles match, and give the keyboard to the newest."""

        def windows() -> list[str]:
            found = self._xdotool("search", "--onlyvisible", "--name", title).split()
            return found if len(found) == count else []

        newest = max(self.wait_until(windows, f'a window called "{title}"'), key=int)
        self._xdotool("windowfocus", "--sync", newest)

    def press(self, *keys: str) -> None:
        """Press these keys in turn."""
        self._xdotool("key", "--delay", "40", *keys)

    def enter(self, text: str) -> None:
        """Replace a field's text, and press Enter."""
        self.press("ctrl+a")
        self._xdotool("type", text)
        self.press("Return")

    def open_example(self, place: int) -> None:
        """Choose from the File menu's examples, counted from 0."""
        self.press("alt+f", "e", *["Down"] * place, "Return")

    def wait_until(self, happened: Callable[[], T], what: str) -> T:
        """Its first true answer. Raise if there is none in good time."""
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while not (answer := happened()):
            if time.monotonic() > deadline:
                raise TimeoutError(f"Waited in vain for {what}.")
            time.sleep(0.04)
        return answer

    def photograph(self, path: Path) -> None:
        """Save what is on the screen."""
        pixels = (self._pixels() | 0xFF000000).tobytes()
        QImage(pixels, _WIDTH, _HEIGHT, QImage.Format.Format_RGB32).save(str(path))

    def _pixels(self, rows: int = _HEIGHT) -> NDArray[np.uint32]:
        # An XWD file: a header, twelve bytes for each colour of a map, and then the rows.
        with self._memory.open("rb") as file:
            header = struct.unpack(">20I", file.read(80))
        offset = header[0] + 12 * header[19]
        pixels = np.fromfile(self._memory, np.uint32, _WIDTH * rows, offset=offset)
        return pixels.reshape(rows, _WIDTH) & np.uint32(0xFFFFFF)

    def _xdotool(self, *arguments: str) -> str:
        command = ["env", f"DISPLAY={self.display}", "xdotool", *arguments]
        # It complains of each window that closes while it searches.
        return subprocess.run(command, capture_output=True, encoding="utf-8").stdout


@contextmanager
def virtual_screen() -> Iterator[Screen]:
    """A fresh screen. Its socket is an abstract one, which a program in a chroot reaches too."""
    with tempfile.TemporaryDirectory() as folder:
        command = ["Xvfb", "-displayfd", "1", "-screen", "0", f"{_WIDTH}x{_HEIGHT}x24", "-br"]
        command += ["-nolisten", "tcp", "-nolisten", "unix", "-noreset", "-fbdir", folder]
        with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as server:
            try:
                assert server.stdout
                yield Screen(f":{server.stdout.readline().strip()}", Path(folder, "Xvfb_screen0"))
            finally:
                server.terminate()
