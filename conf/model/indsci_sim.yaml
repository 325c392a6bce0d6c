# yaml-language-server: $schema=../model.schema.json
# INDSCI-SIM (medRxiv 2021, doi:10.1101/2021.06.02.21258203): nine compartments in nine age bands.
# It needs the curves beta, caution, ifr_trend and bias, the parameter E0 and the assumption ifr.
kind: ode
age_bands: [0, 10, 20, 30, 40, 50, 60, 70, 80]
compartments: [S, E, Ia, Ip, Im, Is, H, R, D]
initial: {E: E0, S: rest}

constants:
  # Per day.
  gamma: 0.5
  lambda_a: 0.1428
  lambda_p: 0.5
  lambda_m: 0.1428
  lambda_s: 0.1736
  rho: 0.068
  asymptomatic_infectiousness: 0.67
  # By age: the share without symptoms, the share of the others that is mild, the share dying in hospital.
  alpha: [0.5, 0.45, 0.4, 0.35, 0.3, 0.25, 0.2, 0.15, 0.1]
  mu: [0.999, 0.997, 0.988, 0.968, 0.951, 0.898, 0.834, 0.757, 0.727]
  delta: [0.0185, 0.0187, 0.0143, 0.0166, 0.034, 0.05, 0.097, 0.21, 0.22]

derived:
  table_ifr: sum(age_share * (1 - alpha) * (1 - mu) * delta)
  # An assumed IFR scales every band's fatality by one factor.
  fatality: delta * (default(ifr, table_ifr) / table_ifr) * ifr_trend

mixing:
  usual: {home: 1, work: 0.5}
  lockdown: {home: 1}

flows:
  infection:
    from: S
    to: E
    rate: beta * caution * contact(asymptomatic_infectiousness * Ia + Ip + Im + Is)
    infects: true
  onset: {from: E, to: {Ia: alpha, Ip: rest}, rate: gamma}
  symptoms: {from: Ip, to: {Im: mu, Is: rest}, rate: lambda_p}
  asymptomatic_recovery: {from: Ia, to: R, rate: lambda_a}
  mild_recovery: {from: Im, to: R, rate: lambda_m}
  admission: {from: Is, to: H, rate: lambda_s}
  discharge: {from: H, to: {D: fatality, R: rest}, rate: rho}

outputs:
  deaths: into(D)
  ifr: age_share * (1 - alpha) * (1 - mu) * fatality
  case_undercount: bias
