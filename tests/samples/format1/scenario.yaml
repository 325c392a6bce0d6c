# Format 1, as a user writes it. Every later version must read this file: do not edit it.
format: 1
name: town
period: {start: 2021-01-01, end: 2021-02-19}
region: {name: Town, population: 1e5}
data: {file: counts.csv}
assumptions: {reporting: 0.5}
model:
  compartments: [S, I, R]
  initial: {I: 50, S: rest}
  constants: {gamma: 0.2}
  flows:
    infection: {from: S, to: I, rate: beta * I / N, infects: true}
    recovery: {from: I, to: R, rate: gamma}
priors:
  beta: {dist: uniform, low: 0.2, high: 0.8}
observations:
  cases:
    expected: reporting * infection
    likelihood: {dist: poisson}
sampler: {name: pocomc, draws: 200, particles: 64, evidence_draws: 1000}
seed: 1
