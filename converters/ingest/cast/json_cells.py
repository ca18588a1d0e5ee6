"""Keep cells that no field takes as JSON text."""

import json
from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

from ...readers.grid import trimmed

_NEEDS_ESCAPES = r'["\\\x00-\x1f]'


def as_json_text(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _json_values(column: pa.DictionaryArray, prefix: str) -> pa.Array:
    """Each cell as a JSON string, or null if it is blank."""
    texts = trimmed(column)
    quoted = pc.if_else(pc.equal(texts, ""), "null", pc.binary_join_element_wise('"', texts, '"', ""))
    awkward = pc.match_substring_regex(texts, _NEEDS_ESCAPES)
    if awkward.true_count:
        escaped = pa.array(map(as_json_text, texts.filter(awkward).to_pylist()), pa.string())
        quoted = pc.replace_with_mask(quoted, awkward, escaped)
    return pc.binary_join_element_wise(prefix, quoted, "").take(column.indices).fill_null(f"{prefix}null")


def _joined(opening: str, pieces: Sequence[pa.Array], closing: str) -> pa.DictionaryArray:
    return pc.binary_join_element_wise(
        opening, pc.binary_join_element_wise(*pieces, ", "), closing, ""
    ).dictionary_encode()


def json_objects(columns: dict[str, pa.DictionaryArray]) -> pa.DictionaryArray:
    return _joined("{", [_json_values(column, f"{as_json_text(name)}: ") for name, column in columns.items()], "}")


def json_lists(columns: Sequence[pa.DictionaryArray]) -> pa.DictionaryArray:
    return _joined("[", [_json_values(column, "") for column in columns], "]")
