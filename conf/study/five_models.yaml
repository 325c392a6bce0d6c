# yaml-language-server: $schema=../study.schema.json
# Purkayastha et al. (2021), BMC Infect Dis 21, doi:10.1186/s12879-021-06077-9. Published figures are its Tables 2 to 4.
description: >-
  Five models fitted to India's reports up to 15 October 2020 and scored on the 77 days after, beside the published
  comparison, with INDSCI-SIM and an equal-weight ensemble added. seir_fansy_published is no refit: it runs the
  authors' own estimates forward.

tables:
  models:  # the first model with a series is the reference of its Rel-MSPE
    rows:
      - {model: baseline, base: baseline}
      - {model: esir, base: esir}
      - model: saphire
        base: saphire
        set:
          trajectories: &random_paths {stochastic: true, stochastic_from: 2020-03-15}  # as published
      - model: seir_fansy
        base: seir_fansy
        set:
          trajectories: *random_paths
          +model.outputs.active_undercount: &active_undercount >-
            total_active / (reported_total(cases) - reported_total(recovered) - reported_total(deaths))
      - model: seir_fansy_published
        base: seir_fansy_published
        set: {+model.outputs.active_undercount: *active_undercount}
      - {model: icm, base: icm}
      - model: indsci_sim
        base: india
        set:
          # The published ranges of the change dates reach past this origin, so they share out the fitted days.
          priors.node1: null
          priors.node2: null
          model.outputs.total_infections: attack_rate * N
          model.outputs.case_undercount: total_infections / reported_total(cases)

  # Three values of Rel-MSPE are printed 10 or 100 times too small, and eSIR's correlation for deaths as 1.
  # These four stand here as recomputed from the authors' saved forecasts. The paper's SMAPE is half the usual one.
  published_scores:
    columns: [series, model, smape_half, msrpe, rel_mspe, pearson, lin]
    rows:
      - [active_cases, esir, 37.955, 2.283, null, null, null]
      - [active_cases, seir_fansy, 35.141, 1.114, null, null, null]
      - [active_cases, seir_fansy_published, 35.141, 1.114, null, null, null]
      - [cumulative_cases, baseline, 6.889, 0.173, 1, 0.996, 0.507]
      - [cumulative_cases, esir, 6.593, 0.198, 17.24, 0.969, 0.476]
      - [cumulative_cases, saphire, 2.250, 0.056, 301.3, 0.984, 0.738]
      - [cumulative_cases, seir_fansy, 2.285, 0.048, 3.270, 0.999, 0.891]
      - [cumulative_cases, seir_fansy_published, 2.285, 0.048, 3.270, 0.999, 0.891]
      - [cumulative_deaths, esir, 8.943, 0.253, 1, 0.979, 0.339]
      - [cumulative_deaths, seir_fansy, 4.737, 0.115, 6.962, 1, 0.616]
      - [cumulative_deaths, seir_fansy_published, 4.737, 0.115, 6.962, 1, 0.616]
      - [cumulative_deaths, icm, 0.771, 0.020, 364.3, 0.996, 0.956]

  published_projections:
    columns: [series, model, at, mean, lower, upper]
    rows:
      - [cumulative_cases, baseline, 31 Oct, 8710000, 8630000, 8800000]
      - [cumulative_cases, baseline, 30 Nov, 11120000, 10830000, 11430000]
      - [cumulative_cases, baseline, 31 Dec, 13340000, 12810000, 13930000]
      - [cumulative_cases, esir, 31 Oct, 8350000, 7190000, 9600000]
      - [cumulative_cases, esir, 30 Nov, 10910000, 8380000, 13930000]
      - [cumulative_cases, esir, 31 Dec, 14850000, 9880000, 21810000]
      - [cumulative_cases, saphire, 31 Oct, 8170000, 7900000, 8520000]
      - [cumulative_cases, saphire, 30 Nov, 8930000, 8170000, 9670000]
      - [cumulative_cases, saphire, 31 Dec, 9260000, 8190000, 10350000]
      - [cumulative_cases, seir_fansy, 31 Oct, 8510000, 8180000, 8850000]
      - [cumulative_cases, seir_fansy, 30 Nov, 9910000, 9540000, 10300000]
      - [cumulative_cases, seir_fansy, 31 Dec, 10970000, 10570000, 11400000]
      - [total_active, seir_fansy, 31 Oct, 5320000, 5120000, 5520000]
      - [total_active, seir_fansy, 30 Nov, 3990000, 3850000, 4140000]
      - [total_active, seir_fansy, 31 Dec, 2960000, 2850000, 3060000]
      - [total_infections, saphire, 31 Oct, 578210000, 46410000, 1134200000]
      - [total_infections, saphire, 30 Nov, 612790000, 52250000, 1161260000]
      - [total_infections, saphire, 31 Dec, 622320000, 55790000, 1163170000]
      - [total_infections, seir_fansy, 31 Oct, 59320000, 56800000, 61720000]
      - [total_infections, seir_fansy, 30 Nov, 68710000, 65950000, 71470000]
      - [total_infections, seir_fansy, 31 Dec, 75890000, 72890000, 78860000]
      - [total_infections, icm, 31 Oct, 37170000, 24780000, 58680000]
      - [total_infections, icm, 30 Nov, 39540000, 25630000, 63120000]
      - [total_infections, icm, 31 Dec, 41380000, 26020000, 67880000]
      - [true_deaths, seir_fansy, 31 Oct, 361520, 347230, 375850]
      - [true_deaths, seir_fansy, 30 Nov, 442250, 425050, 459640]
      - [true_deaths, seir_fansy, 31 Dec, 504760, 485500, 524070]
      - [active_undercount, seir_fansy, 31 Oct, 9.30, null, null]
      - [active_undercount, seir_fansy, 30 Nov, 9.13, null, null]
      - [active_undercount, seir_fansy, 31 Dec, 11.53, null, null]
      - [case_undercount, saphire, 31 Oct, 70.7, null, null]
      - [case_undercount, saphire, 30 Nov, 64.8, null, null]
      - [case_undercount, saphire, 31 Dec, 60.5, null, null]
      - [case_undercount, seir_fansy, 31 Oct, 7.25, null, null]
      - [case_undercount, seir_fansy, 30 Nov, 7.26, null, null]
      - [case_undercount, seir_fansy, 31 Dec, 7.38, null, null]
      - [case_undercount, icm, 31 Oct, 4.54, null, null]
      - [case_undercount, icm, 30 Nov, 4.18, null, null]
      - [case_undercount, icm, 31 Dec, 4.02, null, null]
      - [death_undercount, seir_fansy, 31 Oct, 2.97, null, null]
      - [death_undercount, seir_fansy, 30 Nov, 3.23, null, null]
      - [death_undercount, seir_fansy, 31 Dec, 3.40, null, null]

  # Only ICM's R allows for the fall in susceptibles. eSIR's is printed one period late, and ICM's first value
  # includes the days before the lockdown.
  published_r:
    columns: [series, model, at, mean, lower, upper]
    rows:
      - [basic_rt, esir, Lockdown 1, 2.12, 1.44, 2.16]
      - [basic_rt, esir, Lockdown 2, 1.48, 1.00, 1.51]
      - [basic_rt, esir, Lockdown 3, 0.87, 0.59, 0.89]
      - [basic_rt, esir, Lockdown 4, 0.89, 0.61, 0.91]
      - [basic_rt, esir, Unlock 1, 0.85, 0.58, 0.87]
      - [basic_rt, esir, Unlock 2, 0.77, 0.52, 0.78]
      - [basic_rt, esir, Unlock 3, 0.79, 0.54, 0.81]
      - [basic_rt, esir, Unlock 4, 0.69, 0.47, 0.70]
      - [basic_rt, esir, Unlock 5, 0.67, 0.45, 0.68]
      - [basic_rt, saphire, Lockdown 1, 2.54, 2.41, 2.74]
      - [basic_rt, saphire, Lockdown 2, 1.60, 1.36, 2.17]
      - [basic_rt, saphire, Lockdown 3, 1.69, 1.46, 1.97]
      - [basic_rt, saphire, Lockdown 4, 1.54, 1.29, 2.00]
      - [basic_rt, saphire, Unlock 1, 1.27, 1.19, 1.32]
      - [basic_rt, saphire, Unlock 2, 1.31, 1.22, 1.36]
      - [basic_rt, saphire, Unlock 3, 1.16, 1.06, 1.31]
      - [basic_rt, saphire, Unlock 4, 1.12, 0.98, 1.49]
      - [basic_rt, saphire, Unlock 5, 1.09, 0.91, 1.69]
      - [basic_rt, seir_fansy, Lockdown 1, 5.03, 5.01, 5.04]
      - [basic_rt, seir_fansy, Lockdown 2, 1.90, 1.89, 1.91]
      - [basic_rt, seir_fansy, Lockdown 3, 2.71, 2.67, 2.73]
      - [basic_rt, seir_fansy, Lockdown 4, 2.33, 2.30, 2.36]
      - [basic_rt, seir_fansy, Unlock 1, 1.74, 1.73, 1.75]
      - [basic_rt, seir_fansy, Unlock 2, 1.80, 1.79, 1.81]
      - [basic_rt, seir_fansy, Unlock 3, 1.25, 1.24, 1.26]
      - [basic_rt, seir_fansy, Unlock 4, 1.06, 1.05, 1.07]
      - [basic_rt, seir_fansy, Unlock 5, 0.86, 0.85, 0.87]
      - [rt, icm, Lockdown 1, 1.77, 1.58, 1.96]
      - [rt, icm, Lockdown 2, 1.22, 1.18, 1.27]
      - [rt, icm, Lockdown 3, 1.33, 1.28, 1.38]
      - [rt, icm, Lockdown 4, 1.41, 1.35, 1.47]
      - [rt, icm, Unlock 1, 1.05, 0.99, 1.10]
      - [rt, icm, Unlock 2, 1.11, 1.08, 1.14]
      - [rt, icm, Unlock 3, 1.05, 1.04, 1.07]
      - [rt, icm, Unlock 4, 0.89, 0.86, 0.91]
      - [rt, icm, Unlock 5, 0.83, 0.82, 0.84]

stages:
  fits:
    for_each: models
    scenario: ${row.base}
    set: {period.fit_until: 2020-10-15, period.end: 2020-12-31}

  scores:
    description: The paper's Tables 2 and 3, with proper scores added. Compare its SMAPE with "SMAPE, half".
    step: score
    from: fits
    series: [cumulative_cases, active_cases, cumulative_deaths]
    ensemble: &members [baseline, esir, saphire, seir_fansy, icm, indsci_sim]
    published: published_scores

  projections:
    description: The paper's Table 4. An undercount is the model's total over the count that was reported.
    step: extract
    from: fits
    series: [cumulative_cases, cumulative_deaths, total_active, total_infections, true_deaths,
             active_undercount, case_undercount, death_undercount]
    at: {31 Oct: {start: 2020-10-31}, 30 Nov: {start: 2020-11-30}, 31 Dec: {start: 2020-12-31}}
    ensemble: *members
    published: published_projections

  reproduction:
    description: The paper's Table 2, the mean R of each period. basic_rt leaves out the fall in susceptibles.
    step: extract
    from: fits
    series: [basic_rt, rt]
    at:
      Lockdown 1: {start: 2020-03-25, end: 2020-04-14}
      Lockdown 2: {start: 2020-04-15, end: 2020-05-03}
      Lockdown 3: {start: 2020-05-04, end: 2020-05-17}
      Lockdown 4: {start: 2020-05-18, end: 2020-05-31}
      Unlock 1: {start: 2020-06-01, end: 2020-06-30}
      Unlock 2: {start: 2020-07-01, end: 2020-07-31}
      Unlock 3: {start: 2020-08-01, end: 2020-08-31}
      Unlock 4: {start: 2020-09-01, end: 2020-09-30}
      Unlock 5: {start: 2020-10-01, end: 2020-10-15}
    published: published_r
