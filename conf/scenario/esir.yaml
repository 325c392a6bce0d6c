# yaml-language-server: $schema=../scenario.schema.json
# Song et al. (2020), doi:10.1101/2020.02.29.20029421, as run in doi:10.1186/s12879-021-06077-9.
defaults:
  - /region: india
  - /sampler: pocomc
  - _self_

name: esir
description: eSIR, a state-space SIR model with a transmission modifier, fitted to active and removed cases.
period: {start: 2020-03-15, fit_until: 2020-10-15, end: 2020-12-31}
region: {population: {India: 1340000000}}
data: {source: covid19india}

model:
  compartments: [S, I, R]
  initial:
    I: max(reported_total(cases, 0) - removed_at_first, 1)
    R: removed_at_first
    S: rest
  constants:
    removed_at_first: reported_total(recovered, 0) + reported_total(deaths, 0)
  flows:
    infection: {from: S, to: I, rate: R0 * gamma * pi * I / N, infects: true}
    removal: {from: I, to: R, rate: gamma}
  # Each day's state is drawn about the deterministic step. A filter integrates the draws out.
  noise: {dist: dirichlet, concentration: kappa}
  derived:
    removed: reported_total(recovered) + reported_total(deaths)
    active: reported_total(cases) - removed
    # Each forecast is scaled to meet its series over the last three days fitted.
    anchor: (day >= fit_days - 3) * (day < fit_days)
    cases_scale: cumulative(where(anchor, reported_total(cases) / (I + R), 0)) / 3
    active_scale: cumulative(where(anchor, active / I, 0)) / 3
    deaths_scale: cumulative(where(anchor, reported_total(deaths) / R, 0)) / 3
  outputs:
    cumulative_cases: reported_cumulative_cases
    active_cases: reported_active_cases
    cumulative_deaths: reported_cumulative_deaths
    attack_rate: (I + R) / N
    basic_rt: rt * N / before(S)  # R0 x pi
  estimates:
    cumulative_cases: {of: cumulative_cases}
    cumulative_deaths: {of: cumulative_deaths}

curves:
  pi_by_period:
    form: steps
    values: pi_k
    at: [2020-03-25, 2020-04-15, 2020-05-04, 2020-05-18, 2020-06-01, 2020-07-01, 2020-08-01, 2020-09-01, 2020-10-01]
    end: fit_days - 10  # a period needs ten days of data; the last such period runs on
  pi: {form: steps, values: [pi_by_period, "default(pi_later, pi_by_period)"], at: [fit_days + 16]}

priors:
  R0: {dist: lognormal, mean: 3.28, sd: 1}
  gamma: {dist: lognormal, mean: 0.0821, sd: 0.1}
  kappa: {dist: gamma, shape: 2, rate: 0.0001}
  lambda_active: {dist: gamma, shape: 2, rate: 0.0001}
  lambda_removed: {dist: gamma, shape: 2, rate: 0.0001}
  pi_k: {dist: uniform, low: 0, high: 2}

# The authors' modifiers: India's reproduction number in each period, over 3.28. `~fix` fits them instead.
fix: {pi1: 1.02, pi2: 0.71, pi3: 0.42, pi4: 0.43, pi5: 0.41, pi6: 0.37, pi7: 0.38, pi8: 0.33, pi9: 0.32,
      pi10: 0.28, pi_later: 0.336}

observations:
  active_share:
    observed: max(active / N, 1e-10)
    expected: I / N
    likelihood: {dist: beta, concentration: lambda_active}
  removed_share:
    observed: max(removed / N, 1e-10)
    expected: R / N
    likelihood: {dist: beta, concentration: lambda_removed}
  # With no likelihood, a series is shown beside the fit and scored, but not fitted.
  cumulative_cases:
    observed: reported_total(cases)
    expected: (I + R) * where(day < fit_days, 1, cases_scale)
  active_cases:
    observed: active
    expected: I * where(day < fit_days, 1, active_scale)
  cumulative_deaths:
    observed: reported_total(deaths)
    expected: R * where(day < fit_days, 0.0184, deaths_scale)  # unscaled, 1.84% of the removed are dead

caveats:
  reported_only: eSIR knows only reported cases, so its infections and attack rate leave out everyone else.
  modifier: >-
    Pinned values of pi come from India's cases up to 2020-10-15, and pi_later is an assumption that turns the
    forecast upward. For another region or origin, add ~fix to fit pi and hold its last value.
