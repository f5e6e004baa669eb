"""XlsxWriter's workbook, able to hand over its parts before they are zipped."""

from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.packager import Packager


class ExtendedWorkbook(Workbook):  # type: ignore[misc]
    _packager: "_KeepingPackager | None" = None

    def close_as_parts(self) -> dict[str, bytes]:
        """In place of `close`, for a workbook in memory. Its target gets an empty zip."""
        self._packager = _KeepingPackager()
        self.close()
        return self._packager.parts

    def _get_packager(self) -> Any:
        return self._packager or Packager()


class _KeepingPackager(Packager):  # type: ignore[misc]
    def _create_package(self) -> list[Any]:
        self.parts: dict[str, bytes] = {
            name: stream.getvalue() if is_binary else stream.getvalue().encode()
            for stream, name, is_binary in super()._create_package()
        }
        self.filenames.clear()
        return []
