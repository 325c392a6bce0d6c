# yaml-language-server: $schema=../scenario.schema.json
# Hao et al. (2020), doi:10.1038/s41586-020-2554-8, as run in doi:10.1186/s12879-021-06077-9.
defaults:
  - /region: india
  - /sampler: pocomc
  - _self_

name: saphire
description: SAPHIRE, an SEIR model with presymptomatic and unascertained cases, fitted to daily cases.
period: {start: 2020-03-15, fit_until: 2020-10-15, end: 2020-12-31}
region: {population: {India: 1340000000}}
data:
  source: covid19india
  cleaning: {corrections: spread}
assumptions:
  initial_ascertainment: 0.1  # it scales the initial state alone

model:
  kind: daily
  # Exposed, presymptomatic, ascertained, unascertained, isolated, removed.
  compartments: [S, E, P, I, A, H, R]
  initial:  # from the data: reported_total(cases, 4) is the total at the end of day 4, counting from 0
    E: max(round((reported_total(cases, 4) - reported_total(cases, 1)) / initial_ascertainment), 1)
    P: round((reported_total(cases, 1) - reported_total(cases, -1)) / initial_ascertainment)
    I: round(ascertained)
    A: round(ascertained / initial_ascertainment - ascertained)
    H: round(isolated)
    R: removed
    S: rest
  constants:
    alpha: 0.55  # the infectiousness of P and A, relative to I
    # Mean days: latent, presymptomatic, infectious, to isolation, in isolation.
    De: 2.9
    Dp: 2.3
    Di: 2.9
    Dq: 7
    Dh: 17
    isolated: reported_total(cases, -7) / 2
    removed: reported_total(recovered, 0) + reported_total(deaths, 0)
    ascertained: max(reported_total(cases, 0) - isolated - removed, 0)
  flows:
    infection: {from: S, to: E, rate: b * (alpha * P + alpha * A + I) / N, infects: true}
    progression: {from: E, to: P, rate: 1 / De}
    onset: {from: P, to: {I: ascertainment, A: rest}, rate: 1 / Dp}
    isolation: {from: I, to: H, rate: 1 / Dq}
    recovery: {from: [I, A], to: R, rate: 1 / Di}
    discharge: {from: H, to: R, rate: 1 / Dh}
  outputs:
    cumulative_cases: reported_cumulative_cases
    total_infections: I + A + H + R
    case_undercount: total_infections / reported_total(cases)
    basic_rt: rt * N / before(S)
  estimates:
    cumulative_cases: {of: cumulative_cases}
    total_infections: {of: total_infections}

curves:
  b:  # the transmission rate, with a parameter for each period: b1, b2, ...
    form: steps
    values: b_k
    at: &periods [2020-03-25, 2020-04-15, 2020-05-04, 2020-05-18, 2020-06-01, 2020-07-01, 2020-08-01,
                  2020-09-01, 2020-10-01, 2020-11-01, 2020-12-01]
    end: fit_days - 10  # a period needs ten days of data; the last such period runs on
  ascertainment:  # the paper's r; its logit takes a standard normal step into each period
    {form: random_walk, first: r_first, steps: delta_k, link: logit, at: *periods, end: fit_days - 10}

priors:
  b_k: {dist: uniform, low: 0, high: 2}
  r_first: {dist: beta, a: 10, b: 90}

observations:
  cases:
    expected: into(I)
    likelihood: {dist: poisson}
  # With no likelihood, a series is shown beside the fit and scored, but not fitted.
  cumulative_cases:
    observed: reported_total(cases)
    expected: reported_total(cases, -1) + cumulative(into(I))

caveats:
  herd_immunity: >-
    Cases alone hardly identify the share ascertained. The fit finds it by reading a downturn as herd immunity,
    so total infections may be far too high. Check them against a serosurvey.
  overconfident: >-
    A Poisson likelihood on large counts allows almost no reporting noise, so the intervals are far too narrow.
