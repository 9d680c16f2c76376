"""The rows that every database starts with, and the requests that are sent."""

import base64
import json
import random
import uuid
from datetime import UTC, datetime, timedelta
from enum import StrEnum
from functools import cache
from typing import NamedTuple

from .services import Service

STATUSES = ["open", "paid", "sent", "closed"]
PATH = "/v1/orders"
MOST_IDS = 100_000


class Order(NamedTuple):
    id: str
    position: int
    status: str
    amount: int
    note: str | None
    created_at: str

    @property
    def key(self) -> uuid.UUID:
        """Its id under crudcrate."""
        return uuid.UUID(bytes=base64.b64decode(self.id.removeprefix("ord_") + "=="))


class Workload(StrEnum):
    GET = "get"
    PAGE = "page of 20"
    FILTERED = "filtered page"
    CREATE = "create"
    DURABLE = "durable create"

    @property
    def writes(self) -> bool:
        return self in (Workload.CREATE, Workload.DURABLE)


@cache
def orders(count: int) -> list[Order]:
    """Oldest first, and the same in every run."""
    rng, start = random.Random(count), datetime(2020, 1, 1, microsecond=123_457, tzinfo=UTC)

    def order(second: int) -> Order:
        letters = base64.b64encode(rng.randbytes(18), b"xy").decode()[:22]
        created = start + timedelta(seconds=second)
        position = int(created.timestamp()) * 10**9 + created.microsecond * 1000
        text = created.isoformat().replace("+00:00", "Z")
        return Order(f"ord_{letters}", position, *_fields(rng), text)

    return [order(second) for second in range(count)]


def requests(workload: Workload, service: Service, rows: int) -> list[str]:
    """Lines for `load.lua`."""
    rng, is_crudcrate = random.Random(0), service is Service.CRUDCRATE
    page = f"{PATH}?page=1&per_page=20&sort_by=created_at&order=ASC"
    match workload:
        case Workload.GET:
            chosen = rng.sample(orders(rows), min(rows, MOST_IDS))
            return [f"{PATH}/{order.key if is_crudcrate else order.id}" for order in chosen]
        case Workload.PAGE:
            return [page if is_crudcrate else f"{PATH}?limit=20"]
        case Workload.FILTERED if is_crudcrate:
            return [f"{page}&filter=%7B%22status%22:%22{status}%22%7D" for status in STATUSES]
        case Workload.FILTERED:
            return [f"{PATH}?limit=20&status={status}" for status in STATUSES]
        case Workload.CREATE | Workload.DURABLE:
            names = ("status", "amount", "note")
            bodies = (dict(zip(names, _fields(rng), strict=True)) for _ in range(MOST_IDS // 4))
            return [f"{PATH} {json.dumps(body)}" for body in bodies]


def _fields(rng: random.Random) -> tuple[str, int, str | None]:
    """One note in twenty is null."""
    note = f"Leave it at door {rng.randrange(10**6):06}" if rng.randrange(20) else None
    return rng.choice(STATUSES), rng.randrange(100_000), note
