# yaml-language-server: $schema=../scenario.schema.json
defaults:
  - first_wave
  - /surveys: bengaluru
  - override /region: bengaluru
  - _self_

name: bengaluru
description: INDSCI-SIM on Bengaluru's first wave, with its serosurvey as a check.
curves:
  beta: {windows: 5}  # the best of 1 to 5 by evidence
