"""What a resource costs the compiler: expanded lines, `cargo check` and dependencies."""

import os
import shutil
import statistics
import subprocess
import time
from itertools import product
from pathlib import Path
from string import ascii_lowercase

from . import BENCHES
from .report import progress, table
from .services import Service

COUNTS = {Service.RESTWRIGHT: [30, 100, 300], Service.CRUDCRATE: [30]}
EDITS = 3

# The fields of crudcrate/src/order.rs.
ORDER = """\
use restwright::{Id, Timestamp, resource};

#[resource(collection = "orders", id_prefix = "ord")]
pub struct Order {
    pub id: Id<Order>,
    #[field(filter)]
    pub status: String,
    pub amount: i64,
    #[field(sort)]
    pub note: Option<String>,
    #[field(sort, created)]
    pub created_at: Timestamp,
}
"""

MANIFEST = f"""\
[workspace]

[package]
name = "orders"
edition = "2024"

[dependencies]
restwright = {{ path = "{BENCHES.parent / "runtime"}" }}
"""

# Setting the variable for cargo itself would rebuild the dependencies that look for it.
UNSTABLE_RUSTC = '#!/bin/sh\nRUSTC_BOOTSTRAP=1 exec "$@"\n'


class Project:
    """A generated library with a module for each resource, and a function that mounts them all."""

    def __init__(self, service: Service) -> None:
        self._service, self._folder = service, BENCHES / "target/compile" / service
        (self._folder / "src").mkdir(parents=True, exist_ok=True)
        if service is Service.CRUDCRATE:
            for name in ("Cargo.toml", "Cargo.lock"):
                shutil.copy(BENCHES / "crudcrate" / name, self._folder)
            self._order = (BENCHES / "crudcrate/src/order.rs").read_text()
        else:
            (self._folder / "Cargo.toml").write_text(MANIFEST)
            self._order = ORDER

    def build_dependencies(self) -> None:
        self._write("")
        _cargo(self._folder, "check")

    def expanded_lines(self) -> int:
        """Of one resource, with the struct itself, as the compiler prints it."""
        self._write(self._order)
        wrapper = self._folder / "unstable-rustc"
        wrapper.write_text(UNSTABLE_RUSTC)
        wrapper.chmod(0o755)
        expand = ["rustc", "--profile=check", "--", "-Zunpretty=expanded"]
        code = _cargo(self._folder, *expand, RUSTC_WRAPPER="", RUSTC_WORKSPACE_WRAPPER=str(wrapper))
        return code.count("\n")

    def check_seconds(self, count: int) -> float:
        """The median time of `cargo check` after one resource has gained a field."""
        times = []
        for fields in range(EDITS + 1):
            self._write(self._library(count, fields))
            start = time.perf_counter()
            _cargo(self._folder, "check", RUSTC_WRAPPER="", CARGO_INCREMENTAL="1")
            times.append(time.perf_counter() - start)
        return statistics.median(times[1:])

    def _library(self, count: int, added_fields: int) -> str:
        names = ["".join(pair) for pair in product("bcdfghjklmnpqrstvwxz", ascii_lowercase)][:count]
        modules = []
        for name in names:
            code = self._order.replace("Order", f"{name.title()}Order")
            code = code.replace('"orders"', f'"x{name}-orders"').replace('"ord"', f'"x{name}"')
            if name == names[0]:
                added = "".join(f"pub extra_{at}: i64, " for at in ascii_lowercase[:added_fields])
                code = code.replace("pub amount", f"{added}pub amount")
            modules.append(f"pub mod x{name} {{\n{code}}}\n")
        types = {name: f"x{name}::{name.title()}Order" for name in names}
        if self._service is Service.CRUDCRATE:
            nests = (f'.nest("/{name}", {it}::router(db).into())' for name, it in types.items())
            mount = "(db: &sea_orm::DatabaseConnection) -> axum::Router { axum::Router::new()"
            mount += "".join(nests)
        else:
            mount = '() -> restwright::Api { restwright::Api::new("Orders", "1.0.0", '
            mount += (
                f"restwright::resources![{', '.join(types.values())}]).auth(restwright::Public)"
            )
        return f"{''.join(modules)}pub fn app{mount} }}\n"

    def _write(self, code: str) -> None:
        (self._folder / "src/lib.rs").write_text(code)


def prepare(services: list[Service]) -> dict[Service, Project]:
    projects = {service: Project(service) for service in services if service in COUNTS}
    for project in projects.values():
        project.build_dependencies()
    return projects


def measure(projects: dict[Service, Project]) -> None:
    smallest = {
        Service.RESTWRIGHT: BENCHES.parent / "examples/minimal",
        Service.CRUDCRATE: BENCHES / "crudcrate",
    }
    sizes, checks = [], []
    for service, project in projects.items():
        progress(f"compiling {service}")
        sizes.append([service, f"{project.expanded_lines():,}", f"{_crates(smallest[service])}"])
        for count in COUNTS[service]:
            seconds = project.check_seconds(count)
            checks.append([service, str(count), f"{seconds:.2f}", f"{seconds / count * 1000:.0f}"])
    table("Size", ["", "expanded lines of a resource", "crates of a SQLite service"], sizes)
    header = ["", "resources", "seconds", "milliseconds a resource"]
    table("`cargo check` after adding a field", header, checks)


def _crates(package: Path) -> int:
    """All that is compiled for it, build dependencies too, without the package itself."""
    tree = _cargo(package, "tree", "--edges=normal,build", "--prefix=none")
    return len({tuple(line.split()[:2]) for line in tree.splitlines()}) - 1


def _cargo(folder: Path, *arguments: str, **variables: str) -> str:
    command = ["cargo", "--quiet", *arguments]
    return subprocess.check_output(command, cwd=folder, env=os.environ | variables, text=True)
