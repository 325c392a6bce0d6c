# yaml-language-server: $schema=../scenario.schema.json
defaults:
  - bengaluru
  - _self_

name: bengaluru_joint
description: Bengaluru's cases, deaths and serosurveys in one fit, with the death undercount as a parameter.
assumptions:
  death_undercount: {dist: log_uniform, low: 1, high: 20}
  antibody_half_life: null  # days; a value or a prior lets antibodies wane
curves:
  beta: {windows: 3}
surveys:
  round1: {fit: true}
caveats:
  death_undercount: The undercount is relative to the IFR assumed. A higher IFR would raise it in proportion.
