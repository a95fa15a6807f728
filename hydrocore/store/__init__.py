"""The store: archived inputs, and published versions that never change."""

from hydrocore.store.store import Store

__all__ = ["Store"]
