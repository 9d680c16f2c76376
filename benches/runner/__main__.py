"""Builds what the chosen parts need, runs them, and prints the figures as Markdown."""

import argparse
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from . import Failure, compiling, serving
from .databases import Database, Postgres, Sqlite
from .orders import Workload
from .report import median, progress
from .services import CONNECTIONS, Service, build

SERVING = {"throughput": serving.throughput, "depth": serving.depth, "memory": serving.memory}
PARTS = [*SERVING, "compile"]
WORKLOADS = {workload.name.lower(): workload for workload in Workload}


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="benches/run", description=__doc__)
    add = parser.add_argument
    add("--parts", nargs="+", choices=PARTS, default=PARTS)
    add("--without", nargs="+", choices=["crudcrate", "postgres", "sqlite"], default=[])
    add("--requests", nargs="+", choices=WORKLOADS, default=WORKLOADS, help="for throughput")
    add("--rows", nargs="+", type=int, default=[100_000, 1_000_000], help="(100000 1000000)")
    add("--rounds", type=int, default=7, help="samples for each figure (7)")
    add("--seconds", type=float, default=0.5, help="the length of a sample (0.5)")
    add("--disk", type=Path, default="/var/tmp", help="a folder for the databases (/var/tmp)")
    options = parser.parse_args()
    if min(options.rows) < 1000 or options.rounds < 1 or options.seconds <= 0:
        parser.error("it takes at least 1000 rows, one round and a positive time")
    return options


def describe_machine(folder: Path) -> None:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    rustc = subprocess.check_output(["rustc", "--version"], text=True).strip()
    flushes = []
    with open(folder / "flush", "wb", buffering=0) as file:
        for _ in range(200):
            file.write(bytes(4096))
            start = time.perf_counter()
            os.fsync(file.fileno())
            flushes.append((time.perf_counter() - start) * 1000)
    print(f"{os.cpu_count()} cores of {model[1] if model else 'an unknown processor'}; {rustc}.")
    print(f"A flush to disk takes {median(flushes, 2)} ms. wrk keeps {CONNECTIONS} connections.")


def main(options: argparse.Namespace) -> None:
    services = [service for service in Service if service not in options.without]
    parts = [part for name, part in SERVING.items() if name in options.parts]
    progress("building")
    if parts or Service.CRUDCRATE in services:
        build(services)
    projects = compiling.prepare(services) if "compile" in options.parts else {}

    with ExitStack() as stack:
        scratch = tempfile.TemporaryDirectory(prefix="restwright-bench-", dir=options.disk)
        folder = Path(stack.enter_context(scratch)).resolve()
        describe_machine(folder)
        databases: list[Database] = [] if "sqlite" in options.without else [Sqlite(folder)]
        if parts and "postgres" not in options.without:
            databases.append(stack.enter_context(Postgres(folder)))
        workloads, sizes = [WORKLOADS[name] for name in options.requests], sorted(options.rows)
        plan = serving.Plan(
            folder, databases, services, workloads, sizes, options.rounds, options.seconds
        )
        for part in parts:
            part(plan)
    if projects:
        compiling.measure(projects)
    progress("done")


if __name__ == "__main__":
    # Unwinding is what stops the servers and removes the databases.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        main(parse())
    except (Failure, OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
