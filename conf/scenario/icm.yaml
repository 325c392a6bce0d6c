# yaml-language-server: $schema=../scenario.schema.json
# Flaxman et al. (2020), doi:10.1038/s41586-020-2405-7, as run in doi:10.1186/s12879-021-06077-9.
defaults:
  - /region: india
  - /sampler: pocomc
  - _self_

name: icm
description: The Imperial College model, a renewal equation with a weekly random walk in R, fitted to deaths.
# The start is 30 days before the day after India's tenth death.
period: {start: 2020-02-24, fit_until: 2020-10-15, end: 2020-12-31}
region: {population: {India: 1340000000}}
data:
  source: covid19india
  cleaning: {corrections: spread}
assumptions:
  ifr: 0.004  # reported deaths for each infection
  walk_lag: 21  # R is held over the last days fitted, which deaths cannot yet inform

model:
  kind: daily
  compartments: [S, infected]
  initial: {S: rest}
  delays:
    generation: {mean: 6.5, sd: 6.5 * 0.62, shortest: 1, longest: 50}
    to_death:  # the sum of infection to onset and onset to death
      parts: [{mean: 5.1, sd: 5.1 * 0.86}, {mean: 17.8, sd: 17.8 * 0.45}]
      shortest: 1
      longest: 100
  flows:
    infection:  # six days of seeding, and then the renewal equation
      from: S
      to: infected
      amount: where(day < 6, seeds, transmission * S / N * delayed(infection, generation))
      infects: true
  derived:
    transmission: 2 * R0 * walk  # the reproduction number, were everyone susceptible
    deaths: ifr * ifr_noise * delayed(infection, to_death)
  outputs:
    cumulative_deaths: cumulative(deaths)
    total_infections: infected
    case_undercount: infected / reported_total(cases)
    ifr: ifr * ifr_noise
    rt: transmission * before(S) / N
    basic_rt: transmission
  estimates:
    cumulative_deaths: {of: cumulative_deaths}
    total_infections: {of: total_infections}

curves:
  walk:  # between 0 and 1, with a step each Monday
    form: random_walk
    first: 0.5
    link: logit
    steps: step_k
    scale: sigma
    start: 2020-02-24
    end: fit_days - walk_lag

priors:
  R0: {dist: truncated_normal, mean: 3.28, sd: 0.5, low: 0}
  sigma: {dist: half_normal, sd: 0.2}
  tau: {dist: exponential, rate: 0.03}
  seeds: {dist: exponential, mean: tau}  # a prior may rest on another parameter
  ifr_noise: {dist: normal, mean: 1, sd: 0.1}
  psi: {dist: half_normal, sd: 5}

observations:
  deaths:
    expected: deaths
    start: 2020-03-15
    likelihood: {dist: negative_binomial, size: psi}
  # With no likelihood, a series is shown beside the fit and scored, but not fitted.
  cumulative_deaths: {expected: cumulative(deaths), observed: reported_total(deaths)}

caveats:
  assumed_ifr: >-
    Deaths alone do not identify infections: they scale as 1 / assumptions.ifr. The model also takes every
    death to be reported.
