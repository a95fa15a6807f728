"""Every published column, declared once: type, unit and meaning."""

from hydrocore.schema import cavitation, characteristics, points
from hydrocore.schema.declaration import Column, Table

TABLES: dict[str, Table] = {
    table.name: table for table in (*points.TABLES, *cavitation.TABLES, *characteristics.TABLES)
}

__all__ = ["TABLES", "Column", "Table"]
