# yaml-language-server: $schema=../scenario.schema.json
defaults:
  - first_wave
  - /surveys: chennai
  - override /region: chennai
  - _self_

name: chennai
description: INDSCI-SIM on Chennai's first wave, with its serosurveys as a check.
curves:
  beta: {windows: 5}  # the best of 1 to 5 by evidence
