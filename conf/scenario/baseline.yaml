# yaml-language-server: $schema=../scenario.schema.json
# Bhardwaj (2020), Trans Indian Natl Acad Eng 5:133, as run in doi:10.1186/s12879-021-06077-9.
# A model needs no compartments: this one is a regression, and a recursion that turns it into counts.
defaults:
  - /region: india
  - /sampler: pocomc
  - _self_

name: baseline
description: The growth rate of cumulative cases decays exponentially. A yardstick for other forecasts.
period: {start: 2020-03-17, fit_until: 2020-10-15, end: 2020-12-31}
data: {source: covid19india}

model:
  derived:
    transmission: exp(a + b * day)  # the growth rate
    # The share of today's total that was there two days ago. A growth rate of 0.5 or more leaves
    # none, and the forecast is then missing.
    kept: where(transmission < 0.5, 1 - 2 * transmission, 0 / 0)
    # A name may use its own past. Up to fit_until this one is the reported total.
    total: where(day < fit_days, reported_total(cases), lag(total, 2) / kept)
  outputs:
    cumulative_cases: total
    growth_rate: transmission
  estimates:
    cumulative_cases: {of: cumulative_cases}

priors:  # flat, so the posterior is that of least squares
  a: {dist: uniform, low: -12, high: 2}
  b: {dist: uniform, low: -0.3, high: 0.3}
  scatter: {dist: log_uniform, low: 0.001, high: 10}

observations:
  log_growth:
    # Days without growth have no logarithm, and are left out.
    observed: log((1 - reported_total(cases, day - 2) / reported_total(cases)) / 2)
    expected: log(transmission)
    likelihood: {dist: normal, sigma: scatter}
  # With no likelihood, a series is shown beside the fit and scored, but not fitted.
  cumulative_cases: {expected: total, observed: reported_total(cases)}

caveats:
  narrow: >-
    The forecast's interval holds only the uncertainty of the regression line. It leaves out the scatter
    about that line, and any change of trend.
