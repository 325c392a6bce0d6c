# yaml-language-server: $schema=../scenario.schema.json
defaults:
  - pune
  - _self_

name: pune_joint
description: Pune's cases, deaths and serosurveys in one fit, with the death undercount as a parameter.
assumptions:
  death_undercount: {dist: log_uniform, low: 1, high: 20}
  antibody_half_life: null  # days; a value or a prior lets antibodies wane
curves:
  beta: {windows: 3}
surveys:
  round1: {fit: true}
caveats:
  survey: >-
    The survey sampled five of the city's worst-hit wards, and the counts are of the whole district. Fitting it
    overstates the district's infections and its undercount.
  death_undercount: The undercount is relative to the IFR assumed. A higher IFR would raise it in proportion.
