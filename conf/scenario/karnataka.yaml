# yaml-language-server: $schema=../scenario.schema.json
defaults:
  - first_wave
  - /surveys: karnataka
  - override /region: karnataka
  - _self_

name: karnataka
description: INDSCI-SIM on Karnataka's first wave, with its serosurvey as a check.
curves:
  beta: {windows: 5}  # the best of 1 to 5 by evidence
