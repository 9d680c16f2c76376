"""Throw-away databases, filled with the same orders."""

import os
import shutil
import sqlite3
import subprocess
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from pathlib import Path
from typing import Protocol, Self

from . import Failure
from .orders import Workload, orders
from .services import Service, free_port, serve

COLUMNS = "id, _position, status, amount, note, created_at"
NOBODY = 65534

# crudcrate makes no tables. These are restwright's indexes, but for the `upper` that it filters by.
CRUDCRATE_SCHEMA = """
    PRAGMA journal_mode = WAL;
    CREATE TABLE orders (
        id BLOB NOT NULL PRIMARY KEY, status TEXT NOT NULL, amount INTEGER NOT NULL, note TEXT,
        created_at TEXT NOT NULL
    );
    CREATE INDEX by_age ON orders (created_at, id);
    CREATE INDEX by_status ON orders (upper(status), created_at, id);
    CREATE INDEX by_note ON orders (note, created_at, id);
"""


class Database(Protocol):
    name: str

    def offers(self, service: Service, workload: Workload) -> bool: ...

    def url(self, service: Service, rows: int, workload: Workload) -> AbstractContextManager[str]:
        """A workload that writes gets a copy, so that every sample starts from the same rows."""


class Sqlite:
    name = "SQLite"

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def offers(self, service: Service, workload: Workload) -> bool:
        return True

    @contextmanager
    def url(self, service: Service, rows: int, workload: Workload) -> Iterator[str]:
        path = self._crudcrate(rows) if service is Service.CRUDCRATE else self._restwright(rows)
        if workload.writes:
            for stale in self._folder.glob("copy.db*"):
                stale.unlink()
            path = shutil.copyfile(path, self._folder / "copy.db")
            os.sync()
        # Into the system's cache, which may have dropped it while others ran.
        with open(path, "rb") as source, open(os.devnull, "wb") as nowhere:
            shutil.copyfileobj(source, nowhere)
        yield f"sqlite://{path}?synchronous={'full' if workload is Workload.DURABLE else 'normal'}"

    def _restwright(self, rows: int) -> Path:
        path = self._folder / f"restwright-{rows}.db"
        if not path.exists():
            _create_tables(f"sqlite://{path}")
            _fill(path, "", f"orders ({COLUMNS}) VALUES (?, ?, ?, ?, ?, ?)", orders(rows))
        return path

    def _crudcrate(self, rows: int) -> Path:
        path = self._folder / f"crudcrate-{rows}.db"
        if not path.exists():
            values = (
                (it.key.bytes, it.status, it.amount, it.note, it.created_at.replace("Z", "+00:00"))
                for it in orders(rows)
            )
            _fill(path, CRUDCRATE_SCHEMA, "orders VALUES (?, ?, ?, ?, ?)", values)
        return path


def _fill(path: Path, schema: str, into: str, values: Iterable[tuple[object, ...]]) -> None:
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.executescript(f"{schema} PRAGMA cache_size = -1000000")
        connection.executemany(f"INSERT INTO {into}", values)


class Postgres:
    """A server of its own on loopback. Commits are durable, as they are by default."""

    name = "PostgreSQL"

    def __init__(self, folder: Path) -> None:
        debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
        initdb = shutil.which("initdb") or (debian and debian[-1])
        if not initdb:
            raise Failure("PostgreSQL is not installed; pass --without postgres")
        self._binaries, self._data = Path(initdb).resolve().parent, folder / "postgres"
        self._port = free_port()
        self._filled: set[str] = set()

    def __enter__(self) -> Self:
        self._data.mkdir()
        if os.geteuid() == 0:
            self._data.parent.chmod(0o711)
            os.chown(self._data, NOBODY, NOBODY)
        self._run("initdb", "--username=postgres", "--auth=trust", "--encoding=UTF8", "--no-locale")
        settings = (
            f"-c port={self._port} -c listen_addresses=127.0.0.1 -c unix_socket_directories= "
            "-c shared_buffers=1GB -c max_wal_size=4GB -c client_min_messages=warning"
        )
        self._run("pg_ctl", "start", "--log=log", f"--options={settings}")
        return self

    def __exit__(self, *_: object) -> None:
        self._run("pg_ctl", "stop", "--mode=immediate")

    def offers(self, service: Service, workload: Workload) -> bool:
        return service is not Service.CRUDCRATE and workload is not Workload.CREATE

    @contextmanager
    def url(self, service: Service, rows: int, workload: Workload) -> Iterator[str]:
        name = f"orders_{rows}"
        if name not in self._filled:
            self._fill(name, rows)
        if workload.writes:
            self._sql("postgres", "DROP DATABASE IF EXISTS copy WITH (FORCE)")
            self._sql("postgres", f"CREATE DATABASE copy TEMPLATE {name} STRATEGY FILE_COPY")
            name = "copy"
        self._sql(name, "SELECT pg_prewarm(oid) FROM pg_class WHERE relname LIKE 'orders%'")
        yield self._url(name)

    def _fill(self, name: str, rows: int) -> None:
        self._sql("postgres", f"CREATE DATABASE {name}")
        _create_tables(self._url(name))
        lines = (",".join("" if v is None else str(v) for v in order) for order in orders(rows))
        self._sql(name, f"COPY orders ({COLUMNS}) FROM STDIN (FORMAT csv)", "\n".join(lines))
        self._sql(name, "CREATE EXTENSION pg_prewarm")
        self._sql(name, "VACUUM (FREEZE, ANALYZE)")
        self._sql(name, "CHECKPOINT")
        self._filled.add(name)

    def _url(self, name: str) -> str:
        return f"postgres://postgres@127.0.0.1:{self._port}/{name}?sslmode=disable"

    def _sql(self, name: str, sql: str, rows: str = "") -> None:
        self._run("psql", "--no-psqlrc", f"--command={sql}", self._url(name), text=rows)

    def _run(self, program: str, *arguments: str, text: str = "") -> None:
        # PostgreSQL refuses to run as root.
        user = NOBODY if os.geteuid() == 0 else None
        subprocess.run(
            [self._binaries / program, *arguments],
            input=text.encode(),
            stdout=subprocess.DEVNULL,
            cwd=self._data,
            env={"PGDATA": str(self._data)},
            user=user,
            group=user,
            check=True,
        )


def _create_tables(url: str) -> None:
    """restwright does so as it starts, and the hand-written service uses the same."""
    with serve(Service.RESTWRIGHT, url):
        pass
