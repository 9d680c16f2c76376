"""Measures restwright beside a hand-written service and crudcrate, and prints Markdown."""

from pathlib import Path

BENCHES = Path(__file__).resolve().parent.parent


class Failure(Exception):
    """A measurement that cannot be trusted."""
