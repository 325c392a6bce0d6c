# yaml-language-server: $schema=../scenario.schema.json
# Bhaduri et al. (2020), doi:10.1101/2020.09.24.20200238, as run in doi:10.1186/s12879-021-06077-9.
defaults:
  - /region: india
  - /sampler: pocomc
  - _self_

name: seir_fansy
description: SEIR-fansy, with untested cases and false negatives, fitted to cases, recoveries and deaths.
period: {start: 2020-03-15, fit_until: 2020-10-15, end: 2020-12-31}
region: {population: {India: 1341000000}}
data:
  source: covid19india
  cleaning: {corrections: spread}
assumptions:
  tested: null  # the chance of being tested, as a value or a prior; null fits one for each period
  false_negative: 0.3
  alpha_u: 0.7  # the infectiousness of the untested, relative to false negatives

model:
  kind: daily
  # Exposed, untested, positive, false negative; then recovered and dead, unreported and reported.
  compartments: [S, E, U, P, F, RU, RR, DU, DR]
  initial:
    E: 3 * (U0 + P0 + F0)
    U: U0
    P: P0
    F: F0
    RU: round(unseen * RR0)
    RR: RR0
    DU: round(unseen * DR0)
    DR: DR0
    S: rest
  constants:
    alpha_p: 0.5  # the infectiousness of positives
    De: 5.2  # days latent
    mu: 1 / (69.416 * 365)  # births and other deaths
    # How the untested and the false negatives differ from positives, in recovery and in death.
    stay_u: 0.6
    recovery_f: 0.7
    death_u: 0.3
    survival_f: 0.7
    # The rates of recovery and death come from the reports of the days fitted.
    died: reported_total(deaths, fit_days - 1) - reported_total(deaths, -1)
    healed: reported_total(recovered, fit_days - 1) - reported_total(recovered, -1)
    mu_c: died / (died + healed) / 17.8
    Dr: 17.8 * (died + healed) / healed
    # The first day's reports, and the people they imply if 15% were tested.
    RR0: reported_total(recovered, 0)
    DR0: reported_total(deaths, 0)
    P0: max(reported_total(cases, 0) - RR0 - DR0, 1)
    F0: round(P0 * false_negative / (1 - false_negative))
    U0: round((P0 + F0) * 0.85 / 0.15)
    unseen: 0.85 / 0.15 + false_negative / (1 - false_negative)
  derived:
    r: default(tested, r_by_period)
    positives: where(day < 1, P, before(P))  # those who can recover or die today
    # A count above its number of trials is impossible. Raising the trials to the count makes it merely very
    # unlikely, so that a small region or a backlog can still be fitted.
    onset_trials: where(reported(cases) > before(E), reported(cases), before(E))
    outcomes: reported(recovered) + reported(deaths) + 1
    outcome_trials: where(outcomes > positives, outcomes, positives)
  flows:
    birth: {to: S, amount: mu * N}
    other_death: {from: [S, E, U, P, F, RU, RR], rate: mu}
    infection: {from: S, to: E, rate: beta * (alpha_p * P + alpha_u * U + F) / N, infects: true}
    onset: {from: E, to: {P: r * (1 - false_negative), F: r * false_negative, U: rest}, rate: 1 / De}
    recovery_of_u: {from: U, to: RU, rate: 1 / (stay_u * Dr)}
    recovery_of_p: {from: P, to: RR, rate: 1 / Dr}
    recovery_of_f: {from: F, to: RU, rate: recovery_f / Dr}
    death_of_u: {from: U, to: DU, rate: death_u * mu_c}
    death_of_p: {from: P, to: DR, rate: mu_c}
    death_of_f: {from: F, to: DU, rate: mu_c / survival_f}
  outputs:
    cumulative_cases: P + RR + DR
    active_cases: P
    cumulative_deaths: DR
    total_infections: U + P + F + RU + RR + DU + DR
    total_active: P + U + F
    deaths: into(DU) + into(DR)
    true_deaths: DU + DR
    cases_seen: reported_total(cases)
    deaths_seen: reported_total(deaths)
    # The two under-reporting factors, and the IFR from reported deaths (IFR1) and from all deaths (IFR2).
    case_undercount: total_infections / cases_seen
    death_undercount: true_deaths / deaths_seen
    ifr_reported: deaths_seen / total_infections
    ifr: true_deaths / total_infections
    basic_rt: rt * N / before(S)
  estimates:
    total_infections: {of: total_infections}
    death_undercount: {of: death_undercount}
    ifr_reported: {of: ifr_reported}

curves:
  beta:
    form: steps
    values: beta_k
    at: &periods [2020-03-25, 2020-04-15, 2020-05-04, 2020-05-18, 2020-06-01, 2020-07-01, 2020-08-01,
                  2020-09-01, 2020-10-01, 2020-11-01, 2020-12-01]
    end: fit_days - 10  # a period needs ten days of data; the last such period runs on
  r_by_period: {form: steps, values: r_k, at: *periods, end: fit_days - 10}

priors:
  beta_k: {dist: uniform, low: 0, high: 3}
  r_k: {dist: uniform, low: 0, high: 1}

observations:
  cases:
    expected: into(P)
    likelihood: {dist: binomial, trials: onset_trials}
  recovered:  # multinomial observations with the same trials share those people out
    expected: positives / Dr
    likelihood: {dist: multinomial, trials: outcome_trials}
  deaths:
    expected: positives * mu_c
    likelihood: {dist: multinomial, trials: outcome_trials}
  # With no likelihood, a series is shown beside the fit and scored, but not fitted.
  cumulative_cases: {expected: P + RR + DR, observed: reported_total(cases)}
  active_cases:
    expected: P
    observed: reported_total(cases) - reported_total(recovered) - reported_total(deaths)
  cumulative_deaths: {expected: DR, observed: reported_total(deaths)}

caveats:
  tested: >-
    The chance of being tested is not identified: the fit finds it only by reading a downturn as herd immunity,
    and the under-reporting factors and IFRs follow from it. Give assumptions.tested a value or a prior.
  overconfident: >-
    Binomial likelihoods on large counts allow almost no reporting noise, so the intervals are far too narrow.
