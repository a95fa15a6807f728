"""Prefect flows and tasks: order, retries and fan-out. No physics and no parsing."""
