# yaml-language-server: $schema=../region.schema.json
# The whole of Pune district, with its own lockdown after the national one.
defaults: [india, _self_]
name: Pune
lockdowns:
  - {start: 2020-03-25, end: 2020-05-31}
  - {start: 2020-07-14, end: 2020-07-24}
