"""The three services: building, starting and loading them."""

import json
import os
import random
import signal
import socket
import subprocess
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Any

from . import BENCHES, Failure

CONNECTIONS = 16


class Service(StrEnum):
    RESTWRIGHT = "restwright"
    BY_HAND = "by-hand"
    CRUDCRATE = "crudcrate"

    @property
    def workspace(self) -> Path:
        return BENCHES / "crudcrate" if self is Service.CRUDCRATE else BENCHES


def build(services: list[Service]) -> None:
    for folder in sorted({service.workspace for service in services}):
        command = ["cargo", "build", "--release", "--target-dir=target"]
        subprocess.run(command, cwd=folder, check=True)


@dataclass(frozen=True)
class Sample:
    requests: int
    seconds: float
    cpu_seconds: float
    """Of the service's process, in user and kernel mode."""

    @property
    def rate(self) -> float:
        return self.requests / self.seconds

    @property
    def cpu_micros(self) -> float:
        return self.cpu_seconds / self.requests * 1e6


@dataclass(frozen=True)
class Server:
    pid: int
    origin: str

    def fetch(self, request: str) -> Any:
        """The JSON that one line of a request file gets."""
        path, _, body = request.partition(" ")
        headers = {"Content-Type": "application/json"} if body else {}
        message = urllib.request.Request(self.origin + path, body.encode() or None, headers)
        without_proxy = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with without_proxy.open(message, timeout=30) as reply:
            return json.load(reply)

    def load(self, requests: Path, seconds: float) -> Sample:
        """Sends the requests of a file over and over, from a random place in it."""
        command = [
            *("wrk", "--threads=1", f"--connections={CONNECTIONS}", "--timeout=30s"),
            *(f"--duration={int(seconds) + 5}s", f"--script={BENCHES / 'runner/load.lua'}"),
            *(self.origin, "--", str(requests), str(random.random())),
        ]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as wrk:
            if wrk.stdout is None or wrk.stdout.readline() != "ready\n":
                raise Failure("wrk did not start")
            cpu_before = self._cpu_seconds()
            # wrk's own duration is in whole seconds.
            time.sleep(seconds)
            wrk.send_signal(signal.SIGINT)
            count, micros, failed = map(int, wrk.stdout.readlines()[-1].split())
        if failed:
            raise Failure(f"{requests.name}: {count} replies, {failed} errors or replies not 2xx")
        return Sample(count, micros / 1e6, self._cpu_seconds() - cpu_before)

    def resident_megabytes(self) -> float:
        pages = int(Path(f"/proc/{self.pid}/statm").read_text().split()[1])
        return pages * os.sysconf("SC_PAGE_SIZE") / 1e6

    def _cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


@contextmanager
def serve(service: Service, url: str) -> Iterator[Server]:
    port = free_port()
    program = service.workspace / f"target/release/orders-{service}"
    with subprocess.Popen([program, url, str(port)]) as process:
        try:
            deadline = time.monotonic() + 60
            while not _is_listening(port):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise Failure(f"{service} did not start")
                time.sleep(0.005)
            yield Server(process.pid, f"http://127.0.0.1:{port}")
        finally:
            process.terminate()


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def _is_listening(port: int) -> bool:
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0
