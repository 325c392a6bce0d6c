# yaml-language-server: $schema=../region.schema.json
# Bengaluru Urban district, under the national lockdown.
defaults: [india, _self_]
name: Bengaluru Urban
