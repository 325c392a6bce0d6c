# yaml-language-server: $schema=../scenario.schema.json
defaults:
  - /region: india
  - /model: indsci_sim
  - /curves: fixed_ifr
  - /priors: fixed_ifr
  - /observations: lognormal
  - /sampler: pocomc
  - _self_

name: indsci_sim
description: INDSCI-SIM with a fixed IFR and one window, for any region. Other scenarios build on it.
data:
  source: covid19india
  cleaning: {backlogs: spread, corrections: spread}
assumptions:
  death_undercount: 1  # true deaths for each reported death
  ifr: null  # at the start, averaged over ages; null keeps the model's table
