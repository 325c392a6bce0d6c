# yaml-language-server: $schema=../scenario.schema.json
defaults:
  - indsci_sim
  - override /curves: falling_ifr
  - override /priors: falling_ifr
  - _self_

name: india
description: The published INDSCI-SIM analysis of India's first wave.
period: {start: 2020-03-01, end: 2021-02-15}
data:
  cleaning:
    backlog_dates: {deaths: [2020-06-16]}
assumptions:
  death_undercount: 2.2
curves:
  beta: {windows: 3}
priors:
  node1: {dist: uniform, low: 106, high: 190}
  node2: {dist: uniform, low: 191, high: 300}
