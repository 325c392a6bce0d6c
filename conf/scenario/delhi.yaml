# yaml-language-server: $schema=../scenario.schema.json
defaults:
  - first_wave
  - /surveys: delhi
  - override /region: delhi
  - _self_

name: delhi
description: INDSCI-SIM on Delhi's first wave, with its serosurveys as a check.
curves:
  beta: {windows: 5}  # the best of 1 to 5 by evidence, and the published number
