"""Every published column, declared once: type, unit and meaning."""

from hydrocore.declarations.tables import Column, Table
from hydrocore.registry import TESTS
from hydrocore.schema import calibrations, guarantees, points

_of_kinds = (table for kind in TESTS.values() for table in kind.tables)
TABLES = {
    table.name: table
    for table in (*points.TABLES, *_of_kinds, calibrations.TABLE, guarantees.TABLE)
}

__all__ = ["TABLES", "Column", "Table"]
