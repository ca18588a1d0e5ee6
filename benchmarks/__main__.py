"""Generate the inputs, time fcc-rounds and its peers in turns, and print medians, ratios and peak memory."""

import argparse
import os
import platform
import shutil
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

PEERS: dict[str, list[str]] = {
    "dbf": ["GDAL", "dbfread"],
    "dbf-x10": [],
    "small": ["GDAL", "dbfread"],
    "txt": ["DuckDB"],
    "packed": [],
    "csv": ["DuckDB"],
    "mdb": ["mdb-export", "access-parser"],
    "twins": [],
    "notices": [],
    "workbook": ["pandas"],
    "auctions": ["pandas"],
    "xml": ["lxml"],
    "xml-holders": ["lxml"],
    "xml-zip": [],
    "xml-zip-x2": [],
}
BASELINE = "baseline"
OURS, AGAIN = "fcc-rounds", "fcc-rounds, nothing changed"


@dataclass(frozen=True)
class Measure:
    seconds: float
    mebibytes: float


def _run(command: list[str | Path]) -> Measure:
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    assert process.stderr
    messages = process.stderr.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{messages.decode()}")
    return Measure(time.perf_counter() - start, usage.ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024))


def _input(work: Path, case: str) -> Path:
    if not (work / case).exists():
        print(f"Generating {case} ...", file=sys.stderr)
        shutil.rmtree(work / "unfinished", ignore_errors=True)
        # In a process of its own: a child's peak memory starts from its parent's.
        subprocess.run([sys.executable, "-m", "benchmarks.inputs", case, work / "unfinished"], check=True)
        (work / "unfinished").rename(work / case)
    return work / case


def _measure(work: Path, case: str, runs: int, baseline: Path | None) -> dict[str, list[Measure]]:
    source, out = _input(work, case), work / "out"
    convert: list[str | Path] = [Path(sys.executable).with_name("fcc-rounds"), "convert", source, "-o", out]
    commands = {OURS: convert} | ({AGAIN: convert} if case == "dbf" else {})
    if baseline:
        commands[BASELINE] = [baseline, *convert[1:]]
    for peer in PEERS[case]:
        if peer != "mdb-export" or shutil.which(peer):
            commands[peer] = [sys.executable, Path(__file__).with_name("peers.py"), peer, source, out]
        else:
            print("mdb-export is not installed (Debian: mdbtools), so it is left out.", file=sys.stderr)
    for path in source.rglob("*.*"):  # so that the first run doesn't pay for a cold cache
        with path.open("rb") as file:
            while file.read(1 << 20):
                pass
    measures: dict[str, list[Measure]] = {name: [] for name in commands}
    for _ in range(runs):
        for name, command in commands.items():
            if name != AGAIN:
                shutil.rmtree(out, ignore_errors=True)
            measures[name].append(_run(command))
    return measures


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("cases", nargs="*", help=f"any of {', '.join(PEERS)}; all by default")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--work", type=Path, default=Path("benchmarks/work"), help="keeps the inputs, 5 GB in all")
    parser.add_argument("--baseline", type=Path, help="another version's fcc-rounds command, to time alongside")
    arguments = parser.parse_args()
    if unknown := set(arguments.cases) - set(PEERS):
        parser.error(f"unknown case {unknown.pop()}")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {arguments.runs} runs\n")
    print(
        "| input | program | median s | range s | peak MiB | time, as a multiple of ours |\n|---|---|--:|--:|--:|--:|"
    )
    for case in arguments.cases or PEERS:
        measured = _measure(arguments.work, case, arguments.runs, arguments.baseline)
        ours = statistics.median(measure.seconds for measure in measured[OURS])
        for name, measures in measured.items():
            times = [measure.seconds for measure in measures]
            median, peak = statistics.median(times), max(measure.mebibytes for measure in measures)
            figures = f"{median:.2f} | {min(times):.2f}–{max(times):.2f} | {peak:.0f} | {median / ours:.2f}"
            print(f"| {case} | {name} | {figures} |", flush=True)


main()
