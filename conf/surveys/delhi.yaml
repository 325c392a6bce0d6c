# yaml-language-server: $schema=../surveys.schema.json
# Delhi's first five serosurveys. The last two have no test correction, and of the fifth only the month is known.
# No intervals are at hand, so each counts as about 400 random samples, as surveys/chennai.yaml explains.
round1:
  start: 2020-06-27
  end: 2020-07-05
  tested: 19041
  estimate: 0.2283
  sensitivity: 0.921
  specificity: 0.977
  half_life: default(antibody_half_life, 1e9)
  likelihood: beta_binomial
  concentration: 400
  fit: false
  source: Pons-Salort et al. 2022, doi:10.3201/eid2804.210879
round2:
  start: 2020-08-01
  end: 2020-08-07
  tested: 15046
  estimate: 0.287
  sensitivity: 0.921
  specificity: 0.977
  half_life: default(antibody_half_life, 1e9)
  likelihood: beta_binomial
  concentration: 400
  fit: false
  source: Pons-Salort et al. 2022, doi:10.3201/eid2804.210879
round3:
  start: 2020-09-01
  end: 2020-09-07
  tested: 17409
  estimate: 0.251
  sensitivity: 0.9912
  specificity: 0.9933
  half_life: default(antibody_half_life, 1e9)
  likelihood: beta_binomial
  concentration: 400
  fit: false
  source: Pons-Salort et al. 2022, doi:10.3201/eid2804.210879
round4:
  start: 2020-10-15
  end: 2020-10-21
  tested: 15015
  estimate: 0.247
  half_life: default(antibody_half_life, 1e9)
  likelihood: beta_binomial
  concentration: 400
  fit: false
  source: Purkayastha et al. 2021, doi:10.1186/s13104-021-05652-2
round5:
  start: 2021-01-01
  end: 2021-01-31
  tested: 28000
  estimate: 0.561
  half_life: default(antibody_half_life, 1e9)
  likelihood: beta_binomial
  concentration: 400
  fit: false
  source: Purkayastha et al. 2021, doi:10.1186/s13104-021-05652-2
