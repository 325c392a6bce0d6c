# yaml-language-server: $schema=../region.schema.json
# Chennai within its limits of 2018, with its own lockdown after the national one.
defaults: [india, _self_]
name: Chennai
lockdowns:
  - {start: 2020-03-25, end: 2020-05-31}
  - {start: 2020-06-19, end: 2020-07-05}
