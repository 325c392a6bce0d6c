# yaml-language-server: $schema=../region.schema.json
# The National Capital Territory of Delhi, under the national lockdown.
defaults: [india, _self_]
name: Delhi
