"""Usage: measure.py FOLDER

Runs the programs that CMake has built in FOLDER, and prints the tables of docs/mpi.md. Each figure is a
median. Fails if a round trip between actors takes more than 3 times a bare one.
"""

import os
import re
import statistics
import subprocess
import sys
from pathlib import Path

RUNS = 5
MOST_TIMES_BARE = 3
TRANSPORTS = {"shared memory": ("vader", 500_000), "TCP on loopback": ("tcp", 50_000)}
WORKLOADS = {"1 client, commits": (1, 2000, "commit"), "1 client, rolls back": (1, 2000, "rollback"),
             "8 clients at once, commit": (8, 200, "commit"),
             "8 clients at once, isolated": (8, 200, "isolated")}
NODES = (1, 2, 4)


def launch(nodes: int, *command: object, **variables: str) -> subprocess.CompletedProcess[str]:
    as_root = ["--allow-run-as-root"] if os.getuid() == 0 else []
    return subprocess.run(["mpirun", *as_root, "--oversubscribe", "-n", str(nodes), *map(str, command)],
                          env=os.environ | variables, capture_output=True, text=True, check=True, timeout=300)


def round_trips(program: Path) -> bool:
    print("| Round trip of one `long` | Bare MPI | Between actors | Ratio |\n|---|--:|--:|--:|")
    ratios = []
    for name, (layer, trips) in TRANSPORTS.items():
        runs = [launch(2, program, trips, OMPI_MCA_pml="ob1", OMPI_MCA_btl=f"{layer},self",
                       OMPI_MCA_btl_tcp_if_include="lo").stdout.split() for _ in range(RUNS)]
        bare, actors = (statistics.median(map(float, times)) / 1000 for times in zip(*runs))
        ratios.append(actors / bare)
        print(f"| {name} | {bare:.2f} µs | {actors:.2f} µs | {ratios[-1]:.1f} |", flush=True)
    return max(ratios) <= MOST_TIMES_BARE


def cost_of(program: Path, nodes: int, clients: int, rounds: int, ending: str) -> str:
    """Counting slows a run, so it is timed apart."""
    command = (program, clients, rounds, ending)
    reports = [launch(nodes, *command, RECANT_STATS="1").stderr for _ in range(RUNS)]
    counts = [sum(map(int, re.findall(r"notifications +(\d+)", report))) for report in reports]
    time = statistics.median(float(launch(nodes, *command).stdout) for _ in range(RUNS))
    return f"{statistics.median(counts) / (clients * rounds):.1f} ({time / 1000:.1f} µs)"


def transactions(program: Path) -> None:
    print("\n| Notifications (and time) per transaction | 1 node | 2 nodes | 4 nodes |\n|---|--:|--:|--:|")
    for name, workload in WORKLOADS.items():
        print(f"| {name} | {' | '.join(cost_of(program, nodes, *workload) for nodes in NODES)} |", flush=True)


def main(folder: Path) -> int:
    print(f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}\n")
    is_fast = round_trips(folder / "mpi_round_trip")
    transactions(folder / "mpi_transactions")
    if not is_fast:
        print(f"a round trip took more than {MOST_TIMES_BARE} times a bare one", file=sys.stderr)
    return 0 if is_fast else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
