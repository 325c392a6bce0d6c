# A small SIR model. Its counts were simulated from it with beta 0.35 and seeds 20.
name: tiny
period: {start: 2021-01-01, end: 2021-03-01}
region: {name: Tiny, population: 100000}
data: {file: tiny.csv}
assumptions:
  death_undercount: 2
  ifr: 0.02
model:
  compartments: [S, I, R, D]
  initial: {I: seeds, S: rest}
  constants: {gamma: 0.2, detected: 0.25}
  flows:
    infection: {from: S, to: I, rate: beta * I / N, infects: true}
    removal: {from: I, to: {D: ifr, R: rest}, rate: gamma}
  outputs:
    deaths: into(D)
    ifr: ifr
priors:
  beta: {dist: uniform, low: 0.1, high: 0.8}
  seeds: {dist: log_uniform, low: 1, high: 500}
observations:
  cases:
    expected: detected * infection
    likelihood: {dist: negative_binomial, size: 20}
  deaths:
    expected: into(D) / death_undercount
    likelihood: {dist: poisson}
sampler: {draws: 200, particles: 64, evidence_draws: 2000}
