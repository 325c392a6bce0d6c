# yaml-language-server: $schema=../scenario.schema.json
# The values behind the forecast in doi:10.1186/s12879-021-06077-9, recovered from the authors' saved curves.
defaults:
  - seir_fansy
  - _self_

name: seir_fansy_published
description: SEIR-fansy run forward from the authors' own estimates for India. Nothing is fitted.
period: {start: 2020-03-16}  # their forecast dates the initial state at the end of 15 March
model:
  constants: {P0: 108, RR0: 3, DR0: 1}
fix: {beta1: 0.1206, beta2: 0.5520, beta3: 0.2003, beta4: 0.2887, beta5: 0.2609,
      beta6: 0.1984, beta7: 0.2065, beta8: 0.1435, beta9: 0.1176, beta10: 0.0971,
      r1: 0.2880, r2: 0.2494, r3: 0.3082, r4: 0.2940, r5: 0.2204,
      r6: 0.1977, r7: 0.1811, r8: 0.1834, r9: 0.2316, r10: 0.2124}
caveats:
  tested: >-
    These values are not the likelihood's optimum: the authors' search most likely stalled near its start. The
    under-reporting factors follow from the chance of being tested, which the data do not identify.
  overconfident: Every parameter is pinned, so the forecast has no interval.
