"""Timings and long fits. `python -m benchmarks --list` names them."""
