"""Checking points and results with Great Expectations suites."""
