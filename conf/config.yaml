# yaml-language-server: $schema=scenario.schema.json
# What runs when no file is named.
defaults:
  - scenario: india_early
