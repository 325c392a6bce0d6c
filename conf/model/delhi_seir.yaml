# yaml-language-server: $schema=../model.schema.json
# Pons-Salort et al. 2022 (doi:10.3201/eid2804.210879): SEIR, with the course of illness followed beside it.
# It needs the curve R, the parameters R0 and may_size, and the assumption ifr.
kind: ode
steps_per_day: 2  # the stages of incubation last under a day
compartments: [S, E, I, Removed, Incubating, Ill, Dying, D, Ward, Critical, StepDown]
initial:
  E: seeds * (1 - infectious_share)
  I: seeds * infectious_share
  S: rest

constants:
  omega: 1 / 4.5
  gamma: 1 / 2
  # Days.
  incubation: 5.5
  illness: 5.8
  dying_time: 10
  ward_stay: 9.8
  critical_stay: 9.8
  step_down_stay: 3.3
  # Shares of infections, and of those in critical care.
  symptomatic: 2 / 3
  to_ward: 0.0277
  to_critical: 0.00664
  to_step_down: 0.6

derived:
  # The first infections are worked back from may_size, E + I on 4 May, which depends far less on R0.
  growth: (sqrt((omega - gamma)^2 + 4 * omega * gamma * R0) - omega - gamma) / 2
  seeds: may_size * exp(-growth * 2020-05-04)
  infectious_share: omega / (omega + gamma + growth)

flows:
  infection: {from: S, to: E, rate: R * gamma * I / N, infects: true}
  activation: {from: E, to: I, rate: omega}
  removal: {from: I, to: Removed, rate: gamma}
  # Everyone infected is counted a second time in these, which do not feed back.
  exposure: {to: Incubating, amount: infection}
  onset: {from: Incubating, to: Ill, rate: 1 / incubation, stages: 6}
  outcome: {from: Ill, rate: 1 / illness}
  fatal_outcome: {to: Dying, amount: ifr * outcome}
  death: {from: Dying, to: D, rate: 1 / dying_time}
  ward_admission: {to: Ward, amount: to_ward * outcome}
  ward_discharge: {from: Ward, rate: 1 / ward_stay}
  critical_admission: {to: Critical, amount: to_critical * outcome}
  critical_discharge: {from: Critical, rate: 1 / critical_stay}
  stepping_down: {to: StepDown, amount: to_step_down * critical_discharge}
  step_down_discharge: {from: StepDown, rate: 1 / step_down_stay}

outputs:
  deaths: death
  ifr: ifr
