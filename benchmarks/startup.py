"""How long wearout takes to start, beside importing NumPy and SciPy: python benchmarks/startup.py"""

import statistics
import subprocess
import sys
import time

from machine import describe_machine

ROUNDS = 9
SOLVE = "wearout solve age --law weibull shape=2.5 scale=1000 cp=1 cf=5"
RUNS = {"import numpy, scipy.special": ["-c", "import numpy, scipy.special"]} | {
    line: ["-m", *line.split()] for line in ("wearout --help", SOLVE, f"{SOLVE} --backend numpy")
}


def seconds(arguments):
    start = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def main():
    # Rounds take turns, so that other work on the machine slows all alike. The first fills the caches.
    rounds = [[seconds(arguments) for arguments in RUNS.values()] for _ in range(ROUNDS + 1)][1:]
    medians = [statistics.median(times) for times in zip(*rounds, strict=True)]
    print(describe_machine("scipy"))
    print("\n| Command | Time | Ratio |\n|---|--:|--:|")
    for line, median in zip(RUNS, medians, strict=True):
        print(f"| `{line}` | {median * 1000:.0f} ms | {median / medians[0]:.2f} |")


if __name__ == "__main__":
    main()
