# yaml-language-server: $schema=../study.schema.json
name: joint
description: Cases, deaths and serosurveys in one fit with the death undercount as a parameter, with and without waning.

stages:
  fits:
    scenario: ${row.place}_joint
    for_each: [places, antibodies]
    set:
      trajectories.compartments: false
  undercount:
    step: select
    from: fits
    columns:
      - place
      - antibodies
      - parameters.death_undercount
      - parameters.death_undercount_lower
      - parameters.death_undercount_upper
      - attack_rate
      - attack_rate_lower
      - attack_rate_upper
      - true_deaths
      - log_evidence
      - log_evidence_error

tables:
  places:
    columns: [place]
    rows: [[mumbai], [bengaluru], [india], [delhi], [chennai], [pune]]
  antibodies:
    rows:
      - {antibodies: lasting}
      # The half-life is our assumption: from a month to two years, in days.
      - {antibodies: waning, set: {assumptions.antibody_half_life: {dist: log_uniform, low: 30, high: 730}}}
