"""A dataset's fingerprint: a digest of all that its rows follow from, without where the source files lay.

Rows follow from the files' content, the program and settings that read them, the auctions and rounds that they were
assigned to, and the choice among copies that disagree. The views follow from schemas/.
"""

import hashlib
from collections.abc import Iterator, Mapping
from pathlib import Path

from ..model import resources
from ..model.findings import codes_of_guesses
from ..model.records import Status
from ..version import VERSION
from . import parquet

_OF_A_FILE = ("sha256", "recipe", "auction_id", "is_mock", "first_round", "last_round", "status", "rows_kept")


def _facts(files: Mapping[str, Path], name: str) -> Iterator[tuple[object, ...]]:
    """Of one auction. A file that was skipped, such as a file manager's litter, gave no rows."""
    sources = parquet.read(files[f"files/{name}"], ["path", "location", *_OF_A_FILE]).to_pylist()
    for source in (source for source in sources if source["status"] != Status.SKIPPED):
        yield source["location"].rpartition("/")[2], *map(source.get, _OF_A_FILE)
    hashes = {source["path"]: source["sha256"] for source in sources}
    if findings := files.get(f"findings/{name}"):
        conflicts = codes_of_guesses("copy")
        for row in parquet.read(findings, ["code", "round", "source_file", "other_file"]).to_pylist():
            if row["code"] in conflicts:
                yield row["code"], row["round"], hashes.get(row["source_file"]), hashes.get(row["other_file"])


def fingerprint_of(files: Mapping[str, Path]) -> str:
    names = [path.removeprefix("files/") for path in files if path.startswith("files/")]
    facts = sorted({ascii(fact) for name in names for fact in _facts(files, name)})
    return "sha256:" + hashlib.sha256("\n".join([VERSION, resources.digest().hex(), *facts]).encode()).hexdigest()
