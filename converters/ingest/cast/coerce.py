"""Cast one column of text to values, and list the cells that can't be read."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...model.catalog import Field
from ...model.values import Reading, Style, read_cell
from ...readers.grid import trimmed

# Spellings that Arrow casts exactly as read_cell would read them. All others go through read_cell.
_PLAIN = {
    "text": r'[ -"$-^`-~][ -^`-~]*',  # a spreadsheet's errors start with #, and its escapes with _
    "code": r"[0-9A-Za-z]{1,2}|[A-Za-z-]*[0-9][0-9A-Za-z-]*",
    "account": r"[0-9]{10}",
    "integer": r"[0-9]{1,9}",
    "count": r"-?[0-9]{1,18}",
    "money": r"-?[0-9]{1,14}(\.[0-9]{1,2}|\.[0-9]{4})?",
    "fraction": r"[01](\.[0-9]{1,2}|\.[0-9]{4,10})?",
    "real": r"-?[0-9]{1,20}(\.[0-9]{1,2}|\.[0-9]{4,30})?",
    "time": r"([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]",
    "timestamp": r"(19|20)[0-9]{2}-[0-9]{2}-[0-9]{2} ([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]",
}
_PLAIN_ROUND = r"[0-9]{1,4}"


@dataclass(frozen=True)
class Coerced:
    values: pa.Array  # text stays dictionary-encoded
    distinct: pa.Array  # the value of each text in the cells' dictionary
    cells: pa.DictionaryArray
    faults: dict[int, Reading]  # by index into the cells' dictionary

    def faulty_rows(self) -> list[tuple[int, str, Reading]]:
        """Each cell with a fault: its row, its text and how it was read."""
        if not self.faults:
            return []
        indices = self.cells.indices.fill_null(-1).to_numpy()
        rows = np.flatnonzero(np.isin(indices, list(self.faults)))
        texts = self.cells.dictionary.to_pylist()
        return [
            (row, texts[i].strip(), self.faults[i])
            for row, i in zip(rows.tolist(), indices[rows].tolist(), strict=True)
        ]


def _cast(texts: pa.Array, field: Field) -> pa.Array:
    if field.type == "time":
        return pc.binary_join_element_wise("1970-01-01", texts, " ").cast(pa.timestamp("us")).cast(field.storage.arrow)
    return texts.cast(field.storage.arrow)


def coerce(column: pa.DictionaryArray, field: Field, style: Style) -> Coerced:
    texts = trimmed(column)
    kind = field.storage.arrow
    values, others = None, np.arange(len(texts))
    if field.type in _PLAIN and not field.choices:
        plain = pc.match_substring_regex(texts, f"^(?:{_PLAIN_ROUND if field.is_round else _PLAIN[field.type]})$")
        try:
            if plain.false_count:
                values = _cast(pc.if_else(plain, texts, pa.scalar(None, pa.string())), field)
                others = np.flatnonzero(~plain.to_numpy(zero_copy_only=False))
            else:
                values, others = _cast(texts, field), others[:0]
        except pa.ArrowInvalid:  # such as February 30th
            pass
    faults = {}
    if values is None or len(others):
        readings = [read_cell(field, text, style) for text in texts.take(others).to_pylist()]
        faults = {int(index): reading for index, reading in zip(others, readings, strict=True) if reading.fault}
        read = pa.array([reading.value for reading in readings], kind)
        values = read if values is None else pc.replace_with_mask(values, pc.invert(plain), read)
    if kind != pa.string():
        return Coerced(values.take(column.indices), values, column, faults)
    distinct = values.dictionary_encode()
    same = len(distinct.dictionary) == len(values)
    indices = column.indices if same else distinct.indices.take(column.indices)
    return Coerced(pa.DictionaryArray.from_arrays(indices, distinct.dictionary, safe=False), values, column, faults)
