# yaml-language-server: $schema=scenario.schema.json
# What a table is read under when no scenario is named: by `data`, `init` and `rt`.
defaults:
  - /scenario: indsci_sim
  - override /region: other
  - _self_
