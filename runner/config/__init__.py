"""From YAML files and overrides to a validated scenario."""
