"""The cavitation tables."""

from hydrocore.schema.declaration import Table

TABLES: tuple[Table, ...] = ()
