# yaml-language-server: $schema=../scenario.schema.json
defaults:
  - first_wave
  - /surveys: mumbai
  - override /region: mumbai
  - _self_

name: mumbai
description: INDSCI-SIM on Mumbai's first wave, with its serosurveys as a check.
curves:
  beta: {windows: 5}  # the best of 1 to 5 by evidence
