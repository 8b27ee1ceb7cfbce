"""The system libraries that Qt needs on Linux, checked before Qt aborts for lack of one.

run.py reads this file before anything is installed, so it imports only Python's own modules.
"""

import ctypes
import os
import sys

# Each library with the Debian and Ubuntu package that has it.
QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
X11_LIBRARIES = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}


def complaint(*, opens_window: bool, desktop: str, command_line: str) -> str:
    """What is missing and what to do about it, in the two programs' names. Empty if nothing is."""
    if sys.platform != "linux":
        return ""
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    on_screen = opens_window and (not platform or platform.startswith(("xcb", "wayland")))
    wayland = os.environ.get("WAYLAND_DISPLAY") and platform != "xcb"
    if on_screen and not (wayland or os.environ.get("DISPLAY") or platform.startswith("wayland")):
        return (
            "There is no display for the window. Start Taktplan from a desktop, or with\n"
            f"    xvfb-run {desktop}\n"
            "The command line needs none:\n"
            f"    {command_line} --help"
        )
    on_x11 = on_screen and not wayland and os.environ.get("DISPLAY")
    needed = QT_LIBRARIES | (X11_LIBRARIES if on_x11 else {})
    if missing := [library for library in needed if not can_load(library)]:
        # In one line, since the self-test passes on only the last.
        return (
            f"Qt needs these system libraries: {', '.join(missing)}. On Debian or Ubuntu, run: "
            f"sudo apt-get install {' '.join(needed[library] for library in missing)}"
        )
    return ""


def can_load(library: str) -> bool:
    """Whether the system has a library, and all that it needs."""
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
