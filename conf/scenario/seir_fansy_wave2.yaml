# yaml-language-server: $schema=../scenario.schema.json
# Purkayastha et al. (2021), doi:10.1186/s13104-021-05652-2. For a state, add region.name=Kerala.
defaults:
  - seir_fansy_wave1
  - _self_

name: seir_fansy_wave2
description: SEIR-fansy on India's second wave, for its under-reporting factors and IFRs.
period: {start: 2021-02-01, end: 2021-05-15}
model:  # the totals count this wave alone
  outputs:
    cases_seen: reported_total(cases) - reported_total(cases, -1)
    deaths_seen: reported_total(deaths) - reported_total(deaths, -1)
    total_infections: cumulative(onset)
    true_deaths: cumulative(deaths)
curves:
  beta:
    at: &periods [2021-02-16, 2021-03-01, 2021-03-16, 2021-04-01, 2021-04-16, 2021-05-01]
  r_by_period: {at: *periods}
