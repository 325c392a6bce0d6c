# yaml-language-server: $schema=../surveys.schema.json
# Mumbai's first two serosurveys, with slums weighted as 53% of the city.
# No intervals are at hand, so each counts as about 400 random samples, as surveys/chennai.yaml explains.
round1:
  start: 2020-07-01
  end: 2020-07-15
  tested: 6936
  estimate: 0.371  # 55.7% in slums and 16.2% elsewhere, corrected for the test
  half_life: default(antibody_half_life, 1e9)
  likelihood: beta_binomial
  concentration: 400
  fit: false
  source: Pons-Salort et al. 2022, doi:10.3201/eid2804.210879; sample sizes as in round 2's source
round2:
  start: 2020-08-16
  end: 2020-08-31
  tested: 5200
  estimate: 0.320  # 45.2% in slums and 17.1% elsewhere
  half_life: default(antibody_half_life, 1e9)
  likelihood: beta_binomial
  concentration: 400
  fit: false
  source: Purkayastha et al. 2021, doi:10.1186/s13104-021-05652-2
