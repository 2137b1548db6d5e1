"""The system libraries that Qt's wheels need on Linux.

run.py and CI read this file before anything is installed, so it imports only the standard library.
"""

import ctypes
import sys
from typing import Final

# (library, Debian package, Fedora package)
QT_LIBRARIES: Final = (
    ("libEGL.so.1", "libegl1", "libglvnd-egl"),
    ("libGL.so.1", "libgl1", "libglvnd-glx"),
    ("libglib-2.0.so.0", "libglib2.0-0", "glib2"),
    ("libfontconfig.so.1", "libfontconfig1", "fontconfig"),
    ("libfreetype.so.6", "libfreetype6", "freetype"),
    ("libdbus-1.so.3", "libdbus-1-3", "dbus-libs"),
    ("libxkbcommon.so.0", "libxkbcommon0", "libxkbcommon"),
    ("libX11.so.6", "libx11-6", "libX11"),
)
X11_LIBRARIES: Final = (
    ("libX11-xcb.so.1", "libx11-xcb1", "libX11-xcb"),
    ("libxkbcommon-x11.so.0", "libxkbcommon-x11-0", "libxkbcommon-x11"),
    ("libxcb-cursor.so.0", "libxcb-cursor0", "xcb-util-cursor"),
    ("libxcb-icccm.so.4", "libxcb-icccm4", "xcb-util-wm"),
    ("libxcb-image.so.0", "libxcb-image0", "xcb-util-image"),
    ("libxcb-keysyms.so.1", "libxcb-keysyms1", "xcb-util-keysyms"),
    ("libxcb-randr.so.0", "libxcb-randr0", "libxcb"),
    ("libxcb-render-util.so.0", "libxcb-render-util0", "xcb-util-renderutil"),
    ("libxcb-shape.so.0", "libxcb-shape0", "libxcb"),
    ("libxcb-sync.so.1", "libxcb-sync1", "libxcb"),
    ("libxcb-xfixes.so.0", "libxcb-xfixes0", "libxcb"),
)


def missing_libraries(*, on_x11: bool) -> list[tuple[str, str, str]]:
    needed = QT_LIBRARIES + (X11_LIBRARIES if on_x11 else ()) if sys.platform == "linux" else ()
    return [entry for entry in needed if not _loads(entry[0])]


def check_libraries(*, on_x11: bool) -> None:
    """Raise one OSError that names every missing library."""
    if missing := missing_libraries(on_x11=on_x11):
        libraries, debian, fedora = (" ".join(sorted(set(column))) for column in zip(*missing, strict=True))
        raise OSError(
            f"Qt needs system libraries that are missing here: {libraries}\n"
            f"  Debian or Ubuntu:  sudo apt-get install {debian}\n"
            f"  Fedora or RHEL:    sudo dnf install {fedora}\n"
            "Install them, then run this again"
        )


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
