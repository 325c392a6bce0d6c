"""The shipped YAML, in Hydra groups."""
