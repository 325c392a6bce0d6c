# yaml-language-server: $schema=../scenario.schema.json
# Song et al. (2021), doi:10.3934/mbe.2021479, with the dates of its preprint.
defaults:
  - /region: india
  - /sampler: pocomc
  - _self_

name: seihdr
description: An SEIHDR model with a spline transmission rate, fitted to deaths up to India's second wave.
period: {start: 2020-03-12, fit_until: 2021-04-28, end: 2021-06-13}
region: {population: {India: 1380000000}}
data:
  source: covid19india
  cleaning: {corrections: spread}
assumptions:
  ifr: 0.001  # reported deaths for each infection

model:
  kind: daily
  compartments: [S, E, I, H, D, R]  # H is a delay on the way to death, not hospital occupancy
  initial: {E: seeds, I: seeds, H: theta * seeds, S: rest}
  constants:
    sigma: 1 / 2
    gamma: 1 / 3
    kappa: 1 / 14
    fatality: 0.05  # in H
    theta: ifr / fatality
  flows:
    infection: {from: S, to: E, rate: beta * I / N, infects: true}
    onset: {from: E, to: I, rate: sigma}
    removal: {from: I, to: {H: theta, R: rest}, rate: gamma}
    outcome: {from: H, to: {D: fatality, R: rest}, rate: kappa}
  outputs:
    deaths: into(D)
    cumulative_deaths: D
    total_infections: N - S
    total_active: I
    ifr: ifr
    basic_rt: rt * N / before(S)  # beta / gamma
  estimates:
    cumulative_deaths: {of: cumulative_deaths}
    peak_deaths: {of: deaths, take: max}
    peak_date: {of: deaths, take: day_of_max}

curves:
  # The nodes are spread evenly over the whole period, forecast included. Sweep their number to choose it.
  beta: {form: spline, values: beta_k, nodes: 8, link: log}

priors:  # flat in the logarithm: the authors maximised the likelihood, as sampler=optimize does
  beta_k: {dist: log_uniform, low: 0.003, high: 3}
  seeds: {dist: log_uniform, low: 1, high: 1000000}
  tau: {dist: log_uniform, low: 0.001, high: 3}

observations:
  deaths:
    expected: into(D)
    likelihood: {dist: negative_binomial, size: 1 / tau}
  # With no likelihood, a series is shown beside the fit and scored, but not fitted.
  cumulative_deaths: {expected: D, observed: reported_total(deaths)}

caveats:
  assumed_ifr: >-
    Deaths alone do not identify the IFR, and the attack rate scales as 1 / assumptions.ifr. The model also takes
    every death to be reported.
  extrapolated: >-
    The spline's last nodes lie beyond the data, so the forecast continues the curve's shape. Keep period.end
    within a few weeks of period.fit_until.
