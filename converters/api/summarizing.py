"""Gather the summary of a conversion."""

import os
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from ..dataset import parquet
from ..dataset.store import Transaction
from ..ingest.discover.discovery import absolute, printable
from ..ingest.overrides.apply import AppliedOverrides
from ..model.catalog import unified_tables
from ..model.findings import codes_of_guesses
from ..model.overrides import FILE_NAME, MISNAMED
from ..model.records import AuctionKey, Status
from ..update.stored_files import StoredFiles
from .summary import AuctionSummary, FindingGroup, Summary
from .verdicts import Verdicts

SEVERITIES = ("error", "warning", "note")
_EXAMPLES = 3
_DETAILS = ("source_row", "column", "value", "message")


def _auction(files: dict[str, Path], name: str, outcome: Mapping[str, Any]) -> AuctionSummary:
    """`name` is that of its files."""
    stored = parquet.read(files[f"files/{name}"], ["format", "status"]).to_pylist()
    formats = Counter(file["format"] for file in stored if file["status"] != Status.FAILED and file["format"])
    tables = (table.name for table in unified_tables().values() if table.merge and f"{table.name}/{name}" in files)
    as_text = parquet.read(files[f"unmapped_tables/{name}"]).to_pylist()
    return AuctionSummary(
        rounds=parquet.read(files[f"rounds/{name}"], ["round"])["round"].to_pylist(),
        formats=dict(sorted(formats.items())),
        rows={table: parquet.row_count(files[f"{table}/{name}"]) for table in tables},
        unmapped={table["name"]: table["rows"] for table in as_text},
        mapped_to={table["name"]: table["mapped_to"] for table in as_text if table["mapped_to"]},
        **outcome,
    )


def auction_summaries(dataset: Transaction, stored_files: StoredFiles, verdicts: Verdicts) -> list[AuctionSummary]:
    outcomes = verdicts.of({record.key for record in stored_files.seen})
    return [_auction(dataset.files, name, outcome) for name, outcome in outcomes.items()]


def given_folder(inputs: Sequence[Path]) -> str | None:
    """The folder that was given, or the nearest one that holds all that was."""
    folders = [absolute(path if path.is_dir() else path.parent) for path in inputs]
    return printable(os.path.commonpath(folders)) if len({folder.drive for folder in folders}) == 1 else None


def _headers_guessed(files: Mapping[str, Path], key: AuctionKey, paths: Collection[str]) -> set[str]:
    """Those of these files. The one warning about such a header may stand under a file of an earlier run."""
    read = parquet.read(files[f"ledger/read_findings/{key.file_name}"], ["code", "source_file", "value"])
    guesses = read.filter(pc.is_in(read["code"], pa.array(codes_of_guesses("header"))))
    return {row["value"] for row in guesses.to_pylist() if row["source_file"] in paths} - {None}


def _finding_groups(files: Mapping[str, Path], keys: Collection[AuctionKey], paths: set[str]) -> list[FindingGroup]:
    members: dict[tuple[str, str], list[tuple[Any, int, str]]] = {}
    for key in sorted((key for key in keys if f"findings/{key.file_name}" in files), key=lambda key: key.file_name):
        table = parquet.read(
            files[f"findings/{key.file_name}"], ["severity", "code", "source_file", "other_file", *_DETAILS]
        )
        columns = [table[name].to_pylist() for name in ("severity", "code", "source_file", "other_file", "value")]
        headers = _headers_guessed(files, key, paths) if set(columns[1]) & {*codes_of_guesses("header")} else set()
        for index, (severity, code, path, other, value) in enumerate(zip(*columns, strict=True)):
            if path in paths or other in paths or value in headers:
                members.setdefault((severity, code), []).append((table, index, path))
    return [
        FindingGroup(
            severity,
            code,
            len(found),
            len({path for _, _, path in found}),
            [table.slice(index, 1).to_pylist()[0] for table, index, _ in found[:_EXAMPLES]],
        )
        for (severity, code), found in members.items()
    ]


def _unstored_groups(code: str, warnings: Sequence[tuple[str, str]]) -> list[FindingGroup]:
    """Of warnings that are about this run, and not about the dataset. Each is a file and a message."""
    shared = dict.fromkeys(("other_file", *_DETAILS)) | {"severity": "warning", "code": code}
    examples = [shared | {"source_file": path, "message": message} for path, message in warnings]
    return [FindingGroup("warning", code, len(warnings), len(dict(warnings)), examples)] if warnings else []


def summarize(
    out: Path, dataset: Transaction, stored_files: StoredFiles, applied: AppliedOverrides, strict: bool
) -> Summary:
    """All but its auctions."""
    files, seen, read = dataset.files, stored_files.seen, stored_files.added
    keys = {record.key for record in seen}
    strays = [((out / path).as_posix(), "is no part of the dataset; remove it") for path in dataset.strays()]
    unused = [
        (override.origin, f'line {override.line}: "{override.files}" matches no file') for override in applied.unused
    ]
    unused += [(r.path, f"was not followed; rename it to {FILE_NAME}") for r in seen if r.reason == MISNAMED]
    findings = [
        *_finding_groups(files, keys, {record.path for record in seen}),
        *_unstored_groups("stray_file", strays),
        *_unstored_groups("unused_layout", unused),
    ]
    findings.sort(key=lambda group: (SEVERITIES.index(group.severity), group.code))
    data = [record for record in seen if record.status != Status.SKIPPED and not record.is_a_share]
    fresh = sum(record in read for record in data)
    skipped = sorted((r for r in seen if r.status == Status.SKIPPED), key=lambda record: record.path)
    return Summary(
        out=str(out),
        written=not (strict and any(group.severity != "note" for group in findings)),
        files_read=fresh,
        files_unchanged=len(data) - fresh,
        auctions=[],
        skipped=[{"path": record.path, "reason": record.reason or ""} for record in skipped],
        findings=findings,
        layouts=[file.location for file in applied.overrides_files],
        gone=sorted(record.path for record in stored_files.gone()),
    )
