# yaml-language-server: $schema=../scenario.schema.json
defaults:
  - /region: delhi
  - /model: delhi_seir
  - /sampler: pocomc
  - _self_

name: delhi_seir
description: The share of Delhi's deaths that was reported, from deaths and three serosurveys (Pons-Salort et al. 2022).
period: {start: 2020-02-19, end: 2020-09-30}
region:
  population: {Delhi: 20860000}
data:
  source: covid19india
assumptions:
  ifr: 0.00394
  # The surveys' beta-binomial a + b. The paper says only "sigma = 1/0.7", which lets them count for little.
  survey_concentration: 1 / 0.7

curves:
  R:
    form: steps
    values:
      - R0
      - R0 * (1 + r2)
      - R0 * (1 + r2) * (1 + r3)
      - R0 * (1 + r2) * (1 + r3) * (1 + r4)
      - R0 * (1 + r2) * (1 + r3) * (1 + r4) * (1 + r5)
    at: [2020-05-04, 2020-06-01, 2020-07-01, 2020-08-01]

# The paper says that its priors are uniform. The ranges are ours.
priors:
  R0: {dist: uniform, low: 1, high: 5}
  r2: {dist: uniform, low: -1, high: 2}
  r3: {dist: uniform, low: -1, high: 2}
  r4: {dist: uniform, low: -1, high: 2}
  r5: {dist: uniform, low: -1, high: 2}
  may_size: {dist: uniform, low: 1, high: 3000000}
  theta: {dist: uniform, low: 0, high: 1}  # the share of deaths reported
  k: {dist: uniform, low: 0, high: 2}

observations:
  deaths:
    expected: theta * death
    likelihood: {dist: negative_binomial, size: expected^k}
    start: 2020-03-29
    end: 2020-09-24

# Each at its midpoint.
surveys:
  round1:
    start: 2020-07-01
    tested: 19041
    estimate: 0.2283
    sensitivity: 0.921
    specificity: 0.977
    seroconversion: 26
    seroconversion_shape: linear
    likelihood: beta_binomial
    concentration: survey_concentration
    source: Pons-Salort et al. 2022, doi:10.3201/eid2804.210879
  round2:
    start: 2020-08-04
    tested: 15046
    estimate: 0.287
    sensitivity: 0.921
    specificity: 0.977
    seroconversion: 26
    seroconversion_shape: linear
    likelihood: beta_binomial
    concentration: survey_concentration
    source: Pons-Salort et al. 2022, doi:10.3201/eid2804.210879
  round3:
    start: 2020-09-04
    tested: 17409
    estimate: 0.251
    sensitivity: 0.9912
    specificity: 0.9933
    seroconversion: 26
    seroconversion_shape: linear
    likelihood: beta_binomial
    concentration: survey_concentration
    source: Pons-Salort et al. 2022, doi:10.3201/eid2804.210879

model:
  outputs:
    share_of_deaths_reported: theta
    detection_probability: reported(cases) / (symptomatic * onset)
  estimates:
    share_of_deaths_reported: {of: share_of_deaths_reported}
    detection_probability: {of: detection_probability, take: median, start: 2020-07-01}
    first_peak: {of: infections, take: max, end: 2020-07-31}
    first_peak_date: {of: infections, take: day_of_max, end: 2020-07-31}
    second_peak: {of: infections, take: max, start: 2020-08-01}
    second_peak_date: {of: infections, take: day_of_max, start: 2020-08-01}
