"""Benchmarks, each a command: `python -m host_tests.benchmarks.NAME --help`."""
