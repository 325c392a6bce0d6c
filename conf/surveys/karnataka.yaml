# yaml-language-server: $schema=../surveys.schema.json
# Karnataka's statewide survey of September 2020.
round1:
  start: 2020-09-03
  end: 2020-09-16
  estimate: 0.277
  lower: 0.261
  upper: 0.293
  seroconversion: 0  # it counts current infections as well as antibodies
  half_life: default(antibody_half_life, 1e9)
  fit: false
  source: Babu et al. 2021, doi:10.1016/j.ijid.2021.05.043
