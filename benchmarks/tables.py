"""Time and memory of `wearout solve --table` on long CSV files, beside a bare copy through Python's csv module.

Run it as `python benchmarks/tables.py [ROWS ...]`, on Linux.
"""

import csv
import os
import sys
import tempfile
from pathlib import Path
from random import Random

from machine import describe_machine

COPY = "import csv, sys; csv.writer(open(sys.argv[2], 'w', newline='')).writerows(csv.reader(open(sys.argv[1])))"


def write_fleet(path: Path, rows: int, separator: str, number: str) -> None:
    draw = Random(1).uniform
    marks = {ord(","): ".", ord("."): ","} if separator == ";" else {}
    with open(path, "w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, delimiter=separator)
        writer.writerow(["asset", "site", "shape", "scale", "cp", "cf"])
        for row in range(rows):
            plain = [f"{draw(1.2, 5):.2f}", f"{draw(100, 9000):.1f}"]
            costs = [number.format(draw(10, 500)), number.format(draw(1000, 9000))]
            writer.writerow([f"{row:07}", "Malmö", *(cell.translate(marks) for cell in plain + costs)])


def measure(*words: object) -> tuple[float, float]:
    """The CPU seconds and peak megabytes of one Python process."""
    process = os.posix_spawn(sys.executable, [sys.executable, *map(str, words)], os.environ)
    _, status, usage = os.wait4(process, 0)
    if status:
        sys.exit("the run failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        table, output = Path(folder, "fleet.csv"), Path(folder, "solved.csv")
        solve = ("-m", "wearout", "solve", "age", "--law", "weibull", "--table", table, "-o", output)
        write_fleet(table, 1, ",", "{:.2f}")
        measure(*solve)  # compiles the kernel
        print(describe_machine())
        print("\n| Rows | Costs written as | CPU time | Peak memory | Against a copy |\n|--:|---|--:|--:|--:|")
        for rows in map(int, sys.argv[1:] or ["100000", "1000000"]):
            for name, separator, number in (("1234.50", ",", "{:.2f}"), ("1.234,50 €", ";", "{:,.2f} €")):
                write_fleet(table, rows, separator, number)
                (seconds, memory), (copy, _) = measure(*solve), measure("-c", COPY, table, output)
                print(f"| {rows:,} | `{name}` | {seconds:.1f} s | {memory:.0f} MB | {seconds / copy:.1f} × |")


if __name__ == "__main__":
    main()
