# yaml-language-server: $schema=../scenario.schema.json
# Purkayastha et al. (2021), doi:10.1186/s13104-021-05652-2. For a state, add region.name=Kerala.
defaults:
  - seir_fansy
  - _self_

name: seir_fansy_wave1
description: SEIR-fansy on India's first wave, for its under-reporting factors and IFRs.
period: {start: 2020-04-01, fit_until: null, end: 2021-01-31}
assumptions: {false_negative: 0.15, alpha_u: 0.5}
model:
  estimates:
    cases_seen: {of: cases_seen}
    deaths_seen: {of: deaths_seen}
curves:
  beta:
    at: &periods [2020-04-15, 2020-05-04, 2020-05-18, 2020-06-01, 2020-07-01, 2020-08-01, 2020-09-01,
                  2020-10-01, 2020-11-01, 2020-12-01, 2021-01-01]
  r_by_period: {at: *periods}
