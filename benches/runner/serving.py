"""The parts that load a running service: throughput, deep pages and memory."""

import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any, TypeVar

from . import Failure
from .databases import Database, Postgres
from .orders import PATH, Order, Workload, orders, requests
from .report import median, progress, ratio, table
from .services import Sample, Server, Service, serve

WARM_UP_SECONDS = 0.2
FEWEST_REPLIES = 30
SORTS = {"default": "", "nullable": "&sort=note", "nullable, descending": "&sort=-note"}

T = TypeVar("T")


@dataclass(frozen=True)
class Plan:
    folder: Path
    databases: list[Database]
    services: list[Service]
    workloads: list[Workload]
    sizes: list[int]
    rounds: int
    seconds: float
    _doublings: Counter[Path] = field(default_factory=Counter)

    def file(self, name: str, lines: Sequence[str]) -> Path:
        path = self.folder / f"{name}.txt"
        path.write_text("\n".join(lines))
        return path

    def sample(self, server: Server, file: Path) -> Sample:
        """Where replies are too few to count on, it and all later ones of that file take longer."""
        server.load(file, WARM_UP_SECONDS)
        while (seconds := self.seconds * 2 ** self._doublings[file]) <= max(self.seconds, 30):
            if (sample := server.load(file, seconds)).requests >= FEWEST_REPLIES:
                return sample
            self._doublings[file] += 1
        raise Failure(f"{file.name}: the service hardly answers")

    def turns(self, rivals: Sequence[T]) -> Iterator[T]:
        """Each once a round, and every other round in reverse, so that none always goes first."""
        for number in range(self.rounds):
            yield from reversed(rivals) if number % 2 else rivals


def throughput(plan: Plan) -> None:
    rates, costs, growth = [], [], []
    for database, workload in product(plan.databases, plan.workloads):
        if not database.offers(Service.RESTWRIGHT, workload):
            continue
        progress(f"{database.name}, {workload}")
        samples = _compete(plan, database, workload)
        rate = {rival: [sample.rate for sample in taken] for rival, taken in samples.items()}
        for rows in plan.sizes:
            label = [database.name, workload, f"{rows:,}"]
            ours, *others = (rate.get((rows, service), []) for service in Service)
            medians = [median(each) if each else "" for each in (ours, *others)]
            rates.append(label + medians + [ratio(ours, each) if each else "" for each in others])
            taken = (samples.get((rows, service)) for service in Service)
            costs.append(label + [median((s.cpu_micros for s in t), 1) if t else "" for t in taken])
        few, many = ([rate.get((plan.sizes[at], it)) for it in Service] for at in (0, -1))
        slowdowns = [ratio(a, b) if a and b else "" for a, b in zip(many, few, strict=True)]
        growth.append([database.name, workload, *slowdowns])

    header = ["database", "request", "rows", *Service]
    table("Requests a second", [*header, "against by-hand", "against crudcrate"], rates)
    table("The service's CPU time, in microseconds a request", header, costs)
    if len(plan.sizes) > 1:
        title = f"The rate on {plan.sizes[-1]:,} rows against that on {plan.sizes[0]:,}"
        table(title, ["database", "request", *Service], growth)


def _compete(
    plan: Plan, database: Database, workload: Workload
) -> dict[tuple[int, Service], list[Sample]]:
    services = [service for service in plan.services if database.offers(service, workload)]
    lines = {(rows, it): requests(workload, it, rows) for rows in plan.sizes for it in services}
    files = {
        (rows, it): plan.file(f"{workload}, {it}, {rows}", lines[rows, it]) for rows, it in lines
    }
    samples = defaultdict(list)
    expected: dict[int, object] = {}
    for rows, service in plan.turns(list(files)):
        with database.url(service, rows, workload) as url, serve(service, url) as server:
            content = _content(server.fetch(lines[rows, service][0]), workload)
            if not content or content != expected.setdefault(rows, content):
                raise Failure(f"{workload}: {service} answers {content}, not {expected.get(rows)}")
            samples[rows, service].append(plan.sample(server, files[rows, service]))
    return samples


def _content(reply: Any, workload: Workload) -> list[dict[str, object]]:
    """The orders in a reply, without the values in which the services may differ."""
    items = reply if isinstance(reply, list) else reply.get("data", [reply])
    own = ("id", "created_at") if workload.writes else ("id",)
    return [{name: name in own or value for name, value in item.items()} for item in items]


def depth(plan: Plan) -> None:
    rows, results = plan.sizes[-1], []
    for database, (name, sort) in product(plan.databases, SORTS.items()):
        progress(f"{database.name}, a deep page in the {name} order")
        anchor, _, expected = _sorted(orders(rows), sort)[rows * 9 // 10 :][:3]
        with (
            database.url(Service.RESTWRIGHT, rows, Workload.PAGE) as url,
            serve(Service.RESTWRIGHT, url) as server,
        ):
            step = server.fetch(f"{PATH}?limit=1{sort}&starting_after={anchor.id}")
            first = f"{PATH}?limit=20{sort}"
            deep = f"{first}&starting_after={step['pagination']['next_cursor']}"
            if server.fetch(deep)["data"][0]["id"] != expected.id:
                raise Failure(f"the deep page in the {name} order starts at another row")
            rates: dict[str, list[float]] = {first: [], deep: []}
            for page in plan.turns(list(rates)):
                rates[page].append(plan.sample(server, plan.file("page", [page])).rate)
        medians = map(median, rates.values())
        results.append([database.name, name, *medians, ratio(rates[deep], rates[first])])
    header = ["database", "sort", "first page", "90% deep", "ratio"]
    table(f"Pages a second, of {rows:,} rows", header, results)


def _sorted(oldest_first: list[Order], sort: str) -> list[Order]:
    if not sort:
        return oldest_first
    ascending = sorted(oldest_first, key=lambda order: (order.note is None, order.note or ""))
    return ascending[::-1] if "-" in sort else ascending


def memory(plan: Plan) -> None:
    marks, results = [250_000, 500_000, 750_000, 1_000_000], []
    shares = {Workload.GET: 85, Workload.PAGE: 5, Workload.FILTERED: 5, Workload.CREATE: 5}
    for database, rows in product(plan.databases, plan.sizes):
        # Only SQLite keeps rows in the service's own memory.
        if isinstance(database, Postgres) and rows != plan.sizes[-1]:
            continue
        progress(f"{database.name}, memory on {rows:,} rows")
        rng = random.Random(0)
        mix = [
            line
            for workload, share in shares.items()
            for line in rng.choices(requests(workload, Service.RESTWRIGHT, rows), k=share * 1000)
        ]
        file = plan.file("mix", rng.sample(mix, len(mix)))
        with (
            database.url(Service.RESTWRIGHT, rows, Workload.CREATE) as url,
            serve(Service.RESTWRIGHT, url) as server,
        ):
            sizes, sent = [server.resident_megabytes()], 0
            for mark in marks:
                while sent < mark:
                    sent += (sample := server.load(file, 2)).requests
                    if sample.requests < FEWEST_REPLIES:
                        raise Failure("memory: the service hardly answers")
                sizes.append(server.resident_megabytes())
        results.append([database.name, f"{rows:,}", *(f"{size:.1f}" for size in sizes)])
    header = ["database", "rows", "at the start", *(f"{mark:,}" for mark in marks)]
    table("Resident memory in MB, after so many requests", header, results)
