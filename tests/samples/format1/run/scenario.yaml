format: 1
name: town
description: ""
period: {start: '2021-01-01', end: '2021-02-19', lead_in: 14, fit_until: '2021-02-12'}
region:
  name: Town
  population: 100000.0
  scale_to_state: false
  provisional: false
  ages: {year: 2020}
  contacts:
    source: prem2021
    files: {}
    matrices: {}
  lockdowns: []
data:
  file: ../counts.csv
  columns: {}
  where: {}
  sum_regions: false
  cleaning: {backlogs: keep, corrections: keep, spread_days: 45}
assumptions: {reporting: 0.5}
model:
  kind: ode
  steps_per_day: 1
  compartments: [S, I, R]
  initial: {I: 50, S: rest}
  constants: {gamma: 0.2}
  derived: {}
  mixing: {}
  flows:
    infection: {from: S, to: I, rate: beta * I / N, stages: 1, infects: true}
    recovery: {from: I, to: R, rate: gamma, stages: 1, infects: false}
  delays: {}
  outputs: {}
  estimates: {}
curves: {}
changes: {}
priors:
  beta: {dist: uniform, low: 0.2, high: 0.8}
fix: {}
observations:
  cases:
    expected: reporting * infection
    likelihood: {dist: poisson}
    weekday: false
surveys:
  town:
    tested: 400
    positive: 120
    start: '2021-02-10'
    ages: {youngest: 0}
    sensitivity: 1
    specificity: 1
    seroconversion: 14
    seroconversion_shape: step
    likelihood: binomial
    fit: false
    source: ""
caveats: {}
sampler:
  name: pocomc
  chains: 2
  draws: 20
  particles: 64
  flow: false
  evidence_draws: 1000
  max_effort: 4
  starts: 20
trajectories: {compartments: true, stochastic: false}
seed: 1
