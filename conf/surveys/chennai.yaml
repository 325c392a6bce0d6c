# yaml-language-server: $schema=../surveys.schema.json
# Chennai's first two serosurveys.
round1:
  start: 2020-07-17
  end: 2020-07-28
  estimate: 0.184
  lower: 0.148
  upper: 0.226
  ages: {youngest: 10}
  half_life: default(antibody_half_life, 1e9)
  fit: false
  source: Selvaraju et al. 2021, Emerging Infectious Diseases 27(2)
# By its interval, round 1's 12,405 samples are worth about 400 random ones, since they were taken in clusters.
# No interval is at hand for round 2, so a beta-binomial makes it about as precise.
round2:
  start: 2020-10-08
  end: 2020-10-15
  tested: 6366
  estimate: 0.301
  half_life: default(antibody_half_life, 1e9)
  likelihood: beta_binomial
  concentration: 400
  fit: false
  source: Purkayastha et al. 2021, doi:10.1186/s13104-021-05652-2
