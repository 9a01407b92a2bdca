"""A file whose format is not known until it has been looked at."""

import os

from planner.files.decoding import decode, is_workbook, read_bytes
from planner.files.table import HeaderTest, Table, parse_table, read_table
from planner.files.workbook import sheet_texts


class Source:
    """`text` is a workbook's first sheet. Standard input and pipes are read only once."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = path
        self.name, content = read_bytes(path)
        if is_workbook(content):
            self.text = next((text for _, text in sheet_texts(self.name, content)), "")
        else:
            self.text = decode(self.name, content)

    def table(self, is_header: HeaderTest) -> Table:
        """Faults of layout are left in the table where they can be, to report with the rest."""
        if os.fspath(self._path) != "-" and os.path.isfile(self._path):
            return read_table(self._path, is_header, defer=True)
        return parse_table(self.name, self.text, is_header)
