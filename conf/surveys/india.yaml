# yaml-language-server: $schema=../surveys.schema.json
# The three national serosurveys of the first wave, weighted and corrected for their tests.
round1:
  start: 2020-05-11
  end: 2020-06-04
  estimate: 0.0073
  lower: 0.0034
  upper: 0.0113
  ages: {youngest: 18}
  half_life: default(antibody_half_life, 1e9)
  fit: false
  source: Murhekar et al. 2021, doi:10.1016/S2214-109X(20)30544-1
round2:
  start: 2020-08-18
  end: 2020-09-20
  estimate: 0.066
  lower: 0.058
  upper: 0.074
  ages: {youngest: 10}
  half_life: default(antibody_half_life, 1e9)
  fit: false
  source: Murhekar et al. 2021, doi:10.1016/S2214-109X(20)30544-1
round3:
  start: 2020-12-18
  end: 2021-01-06
  estimate: 0.241
  lower: 0.230
  upper: 0.253
  ages: {youngest: 10}
  half_life: default(antibody_half_life, 1e9)
  fit: false
  source: Murhekar et al. 2021, International Journal of Infectious Diseases (July), on December 2020 to January 2021
