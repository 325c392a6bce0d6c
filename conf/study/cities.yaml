# yaml-language-server: $schema=../study.schema.json
name: cities
description: INDSCI-SIM on five cities and Karnataka, with the number of windows chosen by evidence.

stages:
  fits:
    scenario: ${row.place}
    for_each: places
    set:
      trajectories.compartments: false
    sweep:
      curves.beta.windows: [1, 2, 3, 4, 5]
  windows:
    step: select
    from: fits
    by: place
    highest: log_evidence
    columns: [place, curves.beta.windows, log_evidence, log_evidence_error, attack_rate, attack_rate_lower, attack_rate_upper]
  comparison:
    description: The attack rate on 15 February 2021, with no undercount of deaths.
    step: compare
    from: windows
    published: published
    match: place

tables:
  places:
    columns: [place]
    rows: [[bengaluru], [chennai], [delhi], [mumbai], [pune], [karnataka]]
  published:  # INDSCI-SIM, doi:10.1101/2021.06.02.21258203
    columns: [place, attack_rate_lower, attack_rate_upper]
    rows:
      - [bengaluru, 0.64, 0.85]
      - [chennai, 0.54, 0.85]
      - [delhi, 0.71, 0.90]
      - [mumbai, 0.54, 0.84]
      - [pune, 0.64, 0.90]
      - [karnataka, 0.15, 0.45]
