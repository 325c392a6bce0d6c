# yaml-language-server: $schema=../study.schema.json
# Purkayastha et al. (2021), doi:10.1186/s13104-021-05652-2. For a state, add region.name=Kerala.
name: seir_fansy_waves
description: SEIR-fansy's under-reporting factors and IFRs for India's two waves, apart and combined.
stages:
  waves:
    description: The data hardly identify the chance of being tested, so it is swept. With null it is fitted.
    sweep:
      scenario: [seir_fansy_wave1, seir_fansy_wave2]
      assumptions.tested: [0.05, 0.1, 0.2, null]
  combined:
    description: Both waves, up to 15 May 2021.
    step: total
    from: waves
    by: assumptions.tested
    of: [total_infections, true_deaths, cases_seen, deaths_seen]
    ratios:
      case_undercount: [total_infections, cases_seen]
      death_undercount: [true_deaths, deaths_seen]
      ifr_reported: [deaths_seen, total_infections]  # IFR1
      ifr: [true_deaths, total_infections]  # IFR2
      cfr: [deaths_seen, cases_seen]
