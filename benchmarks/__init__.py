"""Speed and memory goals, each measured beside its baseline. Run with `make bench`."""
