# yaml-language-server: $schema=../region.schema.json
# Mumbai with its suburban district, under the national lockdown.
defaults: [india, _self_]
name: Mumbai
