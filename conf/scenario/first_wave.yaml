# yaml-language-server: $schema=../scenario.schema.json
defaults:
  - indsci_sim
  - override /curves: falling_ifr
  - override /priors: falling_ifr
  - _self_

name: first_wave
description: INDSCI-SIM with a falling IFR on the first wave in any Indian state or district.
period: {start: 2020-03-01, end: 2021-02-15}
curves:
  beta: {windows: 3}
