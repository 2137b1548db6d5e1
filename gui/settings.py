"""What the window remembers between runs. A missing, damaged or newer file is as good as none."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any, Final, TypeVar

from PySide6.QtCore import QSaveFile

VERSION: Final = 1
_T = TypeVar("_T")


class Settings:
    """Named JSON values. With no folder they last only for this run."""

    def __init__(self, folder: Path | None) -> None:
        self.folder = folder
        self._values = self._read()

    def get(self, name: str, default: _T) -> _T:
        """The stored value, if it is of the default's type."""
        value = self._values.get(name)
        return value if isinstance(value, type(default)) else default

    def set(self, name: str, value: object) -> None:
        self._values |= self._read() | {name: value}  # another copy may be running
        if self.folder is None:
            return
        with suppress(OSError):
            self.folder.mkdir(parents=True, exist_ok=True)
        file = QSaveFile(str(self.folder / "settings.json"))
        if file.open(QSaveFile.OpenModeFlag.WriteOnly):
            file.write(json.dumps(self._values | {"version": VERSION}, indent=1).encode())
            file.commit()

    def _read(self) -> dict[str, Any]:
        if self.folder is not None:
            with suppress(OSError, ValueError, RecursionError):
                values = json.loads((self.folder / "settings.json").read_bytes())
                if isinstance(values, dict) and values.get("version") == VERSION:
                    return values
        return {}
