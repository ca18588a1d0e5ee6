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

# For each input, the peers, and the speed that fcc-rounds must reach as a multiple of theirs.
TARGETS: dict[str, dict[str, float | None]] = {
    "dbf": {"GDAL": 1.3, "dbfread": 10},
    "dbf-x10": {},
    "small": {"GDAL": 1, "dbfread": 1},
    "txt": {"DuckDB": 1 / 3},
    "csv": {"DuckDB": 1 / 3},
    "mdb": {"mdb-export": 1, "access-parser": 10},
    "twins": {},
}
MEMORY_LIMITED = ("dbf", "txt", "csv")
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


def _measure(work: Path, case: str, runs: int) -> dict[str, list[Measure]]:
    source, out = _input(work, case), work / "out"
    convert: list[str | Path] = [Path(sys.executable).with_name("fcc-rounds"), "convert", source, "-o", out]
    commands = {OURS: convert} | ({AGAIN: convert} if case == "dbf" else {})
    for peer in TARGETS[case]:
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


def _verdict(what: str, value: float, bound: float, at_least: bool) -> str:
    met = value >= bound if at_least else value <= bound
    return f"{what.format(value)} (target {'≥' if at_least else '≤'} {bound:.4g}: {'met' if met else 'MISSED'})"


def _verdicts(case: str, name: str, medians: dict[tuple[str, str], Measure]) -> list[str]:
    this, ours = medians[case, name], medians[case, OURS]
    if name == AGAIN:
        return [_verdict("{:.2f} of the first run's time", this.seconds / ours.seconds, 0.25, False)]
    if target := TARGETS[case].get(name):
        if target < 1:
            return [_verdict("ours takes {:.2f}× as long", ours.seconds / this.seconds, 1 / target, False)]
        return [_verdict("ours is {:.2f}× as fast", this.seconds / ours.seconds, target, True)]
    if case == "dbf-x10" and (base := medians.get(("dbf", OURS))):
        return [
            _verdict("{:.2f}× the time of dbf", this.seconds / base.seconds, 12, False),
            _verdict("{:.2f}× its memory", this.mebibytes / base.mebibytes, 2, False),
        ]
    return [_verdict("{:.0f} MiB", this.mebibytes, 1024, False)] if case in MEMORY_LIMITED else []


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("cases", nargs="*", help=f"any of {', '.join(TARGETS)}; all by default")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--work", type=Path, default=Path("benchmarks/work"), help="keeps the inputs, 4 GB in all")
    arguments = parser.parse_args()
    if unknown := set(arguments.cases) - set(TARGETS):
        parser.error(f"unknown case {unknown.pop()}")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {arguments.runs} runs\n")
    print("| input | program | median s | range s | peak MiB | against the target |\n|---|---|--:|--:|--:|---|")
    medians = {}
    for case in arguments.cases or TARGETS:
        for name, measures in _measure(arguments.work, case, arguments.runs).items():
            times = [measure.seconds for measure in measures]
            medians[case, name] = median = Measure(statistics.median(times), max(m.mebibytes for m in measures))
            figures = f"{median.seconds:.2f} | {min(times):.2f}–{max(times):.2f} | {median.mebibytes:.0f}"
            print(f"| {case} | {name} | {figures} | {'; '.join(_verdicts(case, name, medians))} |", flush=True)


main()
