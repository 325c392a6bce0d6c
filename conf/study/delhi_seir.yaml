# yaml-language-server: $schema=../study.schema.json
name: delhi_seir
description: The share of Delhi's deaths that was reported, by the IFR assumed and the weight given to the serosurveys.

stages:
  fits:
    scenario: delhi_seir
    sweep:
      assumptions.ifr: [0.0021, 0.00394, 0.0085]
  comparison:
    step: compare
    from: fits
    published: published
    match: assumptions.ifr
  concentration:
    description: >-
      The paper's beta-binomial is unclear. We picked 5 because it reproduces the published table, so it is a
      calibration and no test. At 1000 the surveys count for far more.
    scenario: delhi_seir
    sweep:
      assumptions.survey_concentration: [5, 1000]

tables:
  published:  # Pons-Salort et al. 2022, doi:10.3201/eid2804.210879
    rows:
      - assumptions.ifr: 0.00394
        share_of_deaths_reported: 0.150
        share_of_deaths_reported_lower: 0.093
        share_of_deaths_reported_upper: 0.340
        attack_rate: 0.487
        attack_rate_lower: 0.221
        attack_rate_upper: 0.768
        first_peak: 294930
        first_peak_lower: 143271
        first_peak_upper: 440702
        second_peak: 79032
        second_peak_lower: 40484
        second_peak_upper: 109140
        detection_probability: 0.071
      - assumptions.ifr: 0.0021
        share_of_deaths_reported: 0.28
        share_of_deaths_reported_lower: 0.18
        share_of_deaths_reported_upper: 0.59
      - assumptions.ifr: 0.0085
        share_of_deaths_reported: 0.07
        share_of_deaths_reported_lower: 0.04
        share_of_deaths_reported_upper: 0.21
