# yaml-language-server: $schema=../region.schema.json
# The state of Karnataka, under the national lockdown.
defaults: [india, _self_]
name: Karnataka
