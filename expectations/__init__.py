"""The built-in Great Expectations suites, as JSON."""
