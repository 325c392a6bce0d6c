# yaml-language-server: $schema=../surveys.schema.json
# Pune's serosurvey of five high-incidence wards. It does not represent the district, and we have none that does.
# No interval is at hand, so it counts as about 400 random samples, as surveys/chennai.yaml explains.
round1:
  start: 2020-07-20
  end: 2020-08-05
  tested: 1659
  estimate: 0.513
  half_life: default(antibody_half_life, 1e9)
  likelihood: beta_binomial
  concentration: 400
  fit: false
  source: Purkayastha et al. 2021, doi:10.1186/s13104-021-05652-2 (high-incidence wards only)
