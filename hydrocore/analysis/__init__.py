"""From tables of points to tables of results."""
