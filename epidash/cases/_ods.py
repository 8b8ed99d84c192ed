"""The sheets of an OpenDocument spreadsheet.

A few bytes of it can repeat a cell a billion times, so the limits are checked before anything is repeated.
calamine offers no such check, and gives an error as an empty cell.
"""

from dataclasses import replace
from xml.parsers import expat

from epidash.cases import _faults, grid
from epidash.cases.limits import check_cells, check_shape

_CELLS = ("table-cell", "covered-table-cell")


def sheets(xml: bytes) -> list[tuple[str, grid.Grid]]:
    """The visible sheets of a content.xml, with their names. Raises ValueError if it is damaged."""
    reader = _Reader()
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler = reader.characters
    parser.StartDoctypeDeclHandler = _refuse
    try:
        parser.Parse(xml, True)
    except (expat.ExpatError, LookupError) as error:
        raise ValueError(error) from None
    return reader.sheets


def _refuse(*_: object) -> None:
    raise ValueError("No spreadsheet declares entities.")


class _Reader:
    def __init__(self) -> None:
        self.sheets: list[tuple[str, grid.Grid]] = []
        self._from_1904 = False
        self._hidden_styles: set[str] = set()
        self._open: dict[str, dict[str, str]] = {}
        """The attributes of the elements that have begun and not ended."""
        self._rows: list[tuple[int, list[object]]] = []
        self._row: list[object] = []
        self._text: list[str] = []
        self._line = self._column = self._width = self._earlier_cells = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition(":")[2]
        self._open["table-cell" if name in _CELLS else name] = attributes
        if name in _CELLS:
            self._text = []
        elif name in ("p", "s", "tab", "line-break"):
            self.characters(" ")
        elif name == "table-row":
            self._row, self._column = [], 0
        elif name == "table":
            self._rows, self._line, self._width = [], 0, 0
        elif name == "null-date":
            self._from_1904 = attributes.get("table:date-value", "").startswith("1904")
        elif name == "table-properties" and attributes.get("table:display") == "false":
            self._hidden_styles.add(self._open.get("style", {}).get("style:name", ""))

    def characters(self, text: str) -> None:
        if "table-cell" in self._open and "annotation" not in self._open:
            self._text.append(text)

    def end(self, tag: str) -> None:
        name = tag.rpartition(":")[2]
        attributes = self._open.pop("table-cell" if name in _CELLS else name, {})
        if name in _CELLS:
            times = max(1, int(attributes.get("table:number-columns-repeated", 1)))
            if (value := _value(attributes, "".join(self._text).strip())) != "":
                check_shape(1, self._column + times)
                self._row += [""] * (self._column - len(self._row)) + [value] * times
            self._column += times
        elif name == "table-row":
            times = max(1, int(attributes.get("table:number-rows-repeated", 1)))
            if self._row:
                self._width = max(self._width, len(self._row))
                check_shape(self._line + times, 1)
                check_cells(self._earlier_cells + (len(self._rows) + times) * self._width)
                self._rows += [(self._line + 1 + repeat, self._row) for repeat in range(times)]
            self._line += times
        elif name == "table" and attributes.get("table:style-name") not in self._hidden_styles:
            cells = replace(grid.build(self._rows), from_1904=self._from_1904)
            self._earlier_cells += cells.cells.size
            self.sheets.append((attributes.get("table:name", f"Sheet {len(self.sheets) + 1}"), cells))


def _value(attributes: dict[str, str], text: str) -> object:
    kind, formula = attributes.get("office:value-type"), "table:formula" in attributes
    if attributes.get("calcext:value-type") == "error" or (formula and text.startswith(("#", "Err:"))):
        return _faults.error(text)
    if kind == "date":
        return attributes.get("office:date-value", text).removesuffix("T00:00:00")
    if kind in ("float", "percentage", "currency") and attributes.get("office:value"):
        return float(attributes["office:value"])
    if formula and not text and kind != "string":
        return _faults.UNSAVED
    return text or attributes.get("office:string-value", "")
