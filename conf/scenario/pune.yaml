# yaml-language-server: $schema=../scenario.schema.json
defaults:
  - first_wave
  - /surveys: pune
  - override /region: pune
  - _self_

name: pune
description: INDSCI-SIM on Pune's first wave, with its serosurvey as a check.
curves:
  beta: {windows: 5}  # the best of 1 to 5 by evidence
