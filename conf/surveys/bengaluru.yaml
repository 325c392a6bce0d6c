# yaml-language-server: $schema=../surveys.schema.json
# Bengaluru Urban's part of Karnataka's statewide survey of September 2020.
round1:
  start: 2020-09-03
  end: 2020-09-16
  estimate: 0.298
  lower: 0.265
  upper: 0.331
  seroconversion: 0  # it counts current infections as well as antibodies
  half_life: default(antibody_half_life, 1e9)
  fit: false
  source: Babu et al. 2021, as tabled by INDSCI-SIM, doi:10.1101/2021.06.02.21258203
