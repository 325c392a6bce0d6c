"""The command line and the Python API: composing, reading, fitting, sweeping."""
