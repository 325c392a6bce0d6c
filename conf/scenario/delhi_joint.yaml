# yaml-language-server: $schema=../scenario.schema.json
defaults:
  - delhi
  - _self_

name: delhi_joint
description: Delhi's cases, deaths and serosurveys in one fit, with the death undercount as a parameter.
assumptions:
  death_undercount: {dist: log_uniform, low: 1, high: 20}
  antibody_half_life: null  # days; a value or a prior lets antibodies wane
curves:
  beta: {windows: 3}
surveys:
  round1: {fit: true}
  round2: {fit: true}
  round3: {fit: true}
  round4: {fit: true}
  round5: {fit: true}
caveats:
  death_undercount: The undercount is relative to the IFR assumed. A higher IFR would raise it in proportion.
