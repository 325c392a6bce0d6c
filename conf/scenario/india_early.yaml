# yaml-language-server: $schema=../scenario.schema.json
defaults:
  - indsci_sim
  - _self_

name: india_early
description: INDSCI-SIM with a fixed IFR on India's first five months. It needs no download.
period: {start: 2020-03-01, end: 2020-07-27}
region:
  ages: {source: starsim}
  contacts: {source: prem2021}
data:
  source: jhu_india_early
assumptions:
  death_undercount: 2.2
