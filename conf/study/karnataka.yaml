# yaml-language-server: $schema=../study.schema.json
# INDSCI-SIM, medRxiv 2021, doi:10.1101/2021.06.02.21258203. The tables at the end quote its two tables of districts.
name: karnataka
description: >-
  Karnataka's death undercount, district by district, from how far the attack rate that reported deaths imply falls
  short of the serosurvey of September 2020.

stages:
  fits:
    description: Each district to 15 September 2020, with a fixed IFR and no undercount.
    scenario: indsci_sim
    for_each: districts
    set:
      region.name: ${row.district}
      region.scale_to_state: true
      period.end: 2020-09-15
      trajectories.compartments: false
    sweep:
      assumptions.ifr: [0.0015, 0.002, 0.003]
  ratios:
    description: The survey over the fitted attack rate. The undercount is this ratio, or 1 if that is more.
    step: undercount
    from: fits
    region: district
    by: assumptions.ifr
  undercount:
    step: select
    from: ratios
    columns: [district, ifr, attack_rate, undercount, lower, upper]
  september:
    description: The districts beside the paper's first table.
    step: compare
    from: ratios
    published: published_september
    match: [district, ifr]
  baseline:
    description: The IFR at which Bengaluru Urban, taken to report all its deaths, best meets its survey. Published, 0.2%.
    step: select
    from: ratios
    where: {district: Bengaluru Urban}
    closest: {ratio: 1}
    columns: [district, ifr, attack_rate, survey, ratio]
  state:
    description: The state's undercount at each IFR. Published, 2.2 at an IFR of 0.2%.
    step: undercount
    from: fits
    region: district
    by: assumptions.ifr
    pooled: true
  map:
    description: The undercount at the baseline IFR.
    step: map
    from: undercount
    where: {ifr: "${baseline.ifr}"}
    region: district
    value: undercount
    geojson: null
  refits:
    description: Each district to 15 February 2021, with its own undercount and an IFR that falls from the baseline.
    scenario: first_wave
    for_each: undercount
    where: {ifr: "${baseline.ifr}"}
    set:
      region.name: ${row.district}
      region.scale_to_state: true
      period.start: null
      curves.beta.windows: 1
      assumptions.ifr: ${row.ifr}
      assumptions.death_undercount: ${row.undercount}
      model.estimates.attack_rate_december: {of: attack_rate, end: 2020-12-15}
      trajectories.compartments: false
  february:
    description: The refits on 15 December 2020 and 15 February 2021, beside the paper's second table.
    step: compare
    from: refits
    published: published_february
    match: district
  whole:
    description: The state and India, with the state's undercount and an IFR that falls from the baseline.
    for_each: state
    where: {ifr: "${baseline.ifr}"}
    set:
      assumptions.ifr: ${row.ifr}
      assumptions.death_undercount: ${row.undercount}
    sweep:
      scenario: [karnataka, india]

# A margin is half the width of a 95% interval.
tables:
  districts:  # the survey of 3-16 September 2020 (Babu et al. 2021, doi:10.1016/j.ijid.2021.05.043)
    columns: [district, survey, survey_margin]
    rows:
      - [Bengaluru Urban, 0.298, 0.033]
      - [Mysuru, 0.272, 0.088]
      - [Ballari, 0.431, 0.095]
      - [Dakshina Kannada, 0.270, 0.085]
      - [Hassan, 0.307, 0.094]
      - [Belagavi, 0.301, 0.088]
      - [Tumakuru, 0.294, 0.095]
      - [Udupi, 0.364, 0.090]
      - [Kalaburagi, 0.298, 0.086]
      - [Dharwad, 0.087, 0.060]
      - [Shivamogga, 0.214, 0.083]
      - [Davanagere, 0.406, 0.097]
      - [Mandya, 0.253, 0.086]
      - [Bengaluru Rural, 0.287, 0.089]
      - [Chitradurga, 0.259, 0.089]
      - [Vijayapura, 0.354, 0.097]
      - [Uttara Kannada, 0.163, 0.075]
      - [Raichur, 0.341, 0.093]
      - [Chikkamagaluru, 0.318, 0.090]
      - [Koppal, 0.223, 0.079]
      - [Chikkaballapura, 0.121, 0.076]
      - [Bagalkote, 0.120, 0.071]
      - [Gadag, 0.090, 0.080]
      - [Haveri, 0.286, 0.088]
      - [Yadgir, 0.316, 0.089]
      - [Kolar, 0.161, 0.074]
      - [Bidar, 0.187, 0.076]
      - [Ramanagara, 0.293, 0.092]
      - [Chamarajanagara, 0.211, 0.084]
      - [Kodagu, 0.205, 0.082]
  published_september:
    columns: [district, ifr, attack_rate, attack_rate_margin, undercount]
    rows:
      - [Bengaluru Urban, 0.0015, 0.332, 0.083, 1]
      - [Mysuru, 0.0015, 0.257, 0.089, 1.1]
      - [Ballari, 0.0015, 0.254, 0.111, 1.7]
      - [Dakshina Kannada, 0.0015, 0.226, 0.074, 1.2]
      - [Hassan, 0.0015, 0.201, 0.116, 1.5]
      - [Belagavi, 0.0015, 0.079, 0.037, 3.8]
      - [Tumakuru, 0.0015, 0.092, 0.037, 3.2]
      - [Udupi, 0.0015, 0.139, 0.058, 2.6]
      - [Kalaburagi, 0.0015, 0.147, 0.066, 2]
      - [Dharwad, 0.0015, 0.366, 0.127, 1]
      - [Shivamogga, 0.0015, 0.225, 0.093, 1]
      - [Davanagere, 0.0015, 0.295, 0.171, 1.4]
      - [Mandya, 0.0015, 0.091, 0.054, 2.8]
      - [Bengaluru Rural, 0.0015, 0.194, 0.110, 1.5]
      - [Chitradurga, 0.0015, 0.161, 0.083, 1.6]
      - [Vijayapura, 0.0015, 0.082, 0.026, 4.3]
      - [Uttara Kannada, 0.0015, 0.112, 0.052, 1.5]
      - [Raichur, 0.0015, 0.121, 0.032, 2.8]
      - [Chikkamagaluru, 0.0015, 0.180, 0.094, 1.8]
      - [Koppal, 0.0015, 0.289, 0.125, 1]
      - [Chikkaballapura, 0.0015, 0.123, 0.058, 1]
      - [Bagalkote, 0.0015, 0.151, 0.090, 1]
      - [Gadag, 0.0015, 0.165, 0.054, 1]
      - [Haveri, 0.0015, 0.180, 0.082, 1.6]
      - [Yadgir, 0.0015, 0.151, 0.093, 2.1]
      - [Kolar, 0.0015, 0.123, 0.073, 1.3]
      - [Bidar, 0.0015, 0.146, 0.059, 1.3]
      - [Ramanagara, 0.0015, 0.131, 0.060, 2.2]
      - [Chamarajanagara, 0.0015, 0.130, 0.072, 1.6]
      - [Kodagu, 0.0015, 0.195, 0.108, 1.1]
      - [Bengaluru Urban, 0.002, 0.269, 0.081, 1]
      - [Mysuru, 0.002, 0.197, 0.074, 1.4]
      - [Ballari, 0.002, 0.195, 0.085, 2.2]
      - [Dakshina Kannada, 0.002, 0.175, 0.059, 1.5]
      - [Hassan, 0.002, 0.150, 0.091, 2]
      - [Belagavi, 0.002, 0.062, 0.031, 4.9]
      - [Tumakuru, 0.002, 0.074, 0.034, 4]
      - [Udupi, 0.002, 0.113, 0.047, 3.2]
      - [Kalaburagi, 0.002, 0.107, 0.046, 2.8]
      - [Dharwad, 0.002, 0.265, 0.094, 1]
      - [Shivamogga, 0.002, 0.169, 0.075, 1.3]
      - [Davanagere, 0.002, 0.227, 0.147, 1.8]
      - [Mandya, 0.002, 0.079, 0.048, 3.2]
      - [Bengaluru Rural, 0.002, 0.168, 0.109, 1.7]
      - [Chitradurga, 0.002, 0.146, 0.084, 1.8]
      - [Vijayapura, 0.002, 0.063, 0.021, 5.6]
      - [Uttara Kannada, 0.002, 0.088, 0.045, 1.9]
      - [Raichur, 0.002, 0.093, 0.027, 3.7]
      - [Chikkamagaluru, 0.002, 0.134, 0.066, 2.4]
      - [Koppal, 0.002, 0.235, 0.111, 1]
      - [Chikkaballapura, 0.002, 0.095, 0.050, 1.3]
      - [Bagalkote, 0.002, 0.139, 0.095, 1]
      - [Gadag, 0.002, 0.128, 0.046, 1]
      - [Haveri, 0.002, 0.144, 0.072, 2]
      - [Yadgir, 0.002, 0.124, 0.085, 2.5]
      - [Kolar, 0.002, 0.108, 0.075, 1.5]
      - [Bidar, 0.002, 0.116, 0.057, 1.6]
      - [Ramanagara, 0.002, 0.107, 0.061, 2.7]
      - [Chamarajanagara, 0.002, 0.101, 0.059, 2.1]
      - [Kodagu, 0.002, 0.166, 0.100, 1.2]
      - [Bengaluru Urban, 0.003, 0.190, 0.065, 1.6]
      - [Mysuru, 0.003, 0.139, 0.059, 2]
      - [Ballari, 0.003, 0.136, 0.067, 3.2]
      - [Dakshina Kannada, 0.003, 0.124, 0.049, 2]
      - [Hassan, 0.003, 0.106, 0.067, 2.9]
      - [Belagavi, 0.003, 0.042, 0.022, 7.2]
      - [Tumakuru, 0.003, 0.050, 0.024, 5.9]
      - [Udupi, 0.003, 0.073, 0.033, 5]
      - [Kalaburagi, 0.003, 0.079, 0.040, 3.8]
      - [Dharwad, 0.003, 0.189, 0.086, 1]
      - [Shivamogga, 0.003, 0.121, 0.054, 1.8]
      - [Davanagere, 0.003, 0.166, 0.117, 2.4]
      - [Mandya, 0.003, 0.053, 0.036, 4.8]
      - [Bengaluru Rural, 0.003, 0.139, 0.097, 2.1]
      - [Chitradurga, 0.003, 0.130, 0.090, 2]
      - [Vijayapura, 0.003, 0.043, 0.016, 8.2]
      - [Uttara Kannada, 0.003, 0.066, 0.038, 2.5]
      - [Raichur, 0.003, 0.066, 0.023, 5.2]
      - [Chikkamagaluru, 0.003, 0.098, 0.057, 3.2]
      - [Koppal, 0.003, 0.159, 0.083, 1.4]
      - [Chikkaballapura, 0.003, 0.073, 0.045, 1.7]
      - [Bagalkote, 0.003, 0.101, 0.075, 1.2]
      - [Gadag, 0.003, 0.087, 0.036, 1]
      - [Haveri, 0.003, 0.107, 0.062, 2.7]
      - [Yadgir, 0.003, 0.105, 0.079, 3]
      - [Kolar, 0.003, 0.085, 0.063, 1.9]
      - [Bidar, 0.003, 0.083, 0.046, 2.3]
      - [Ramanagara, 0.003, 0.075, 0.045, 3.9]
      - [Chamarajanagara, 0.003, 0.089, 0.065, 2.4]
      - [Kodagu, 0.003, 0.149, 0.106, 1.4]
  published_february:
    columns: [district, attack_rate_december, attack_rate_december_margin, attack_rate, attack_rate_margin]
    rows:
      - [Bengaluru Urban, 0.735, 0.105, 0.745, 0.105]
      - [Mysuru, 0.346, 0.109, 0.362, 0.114]
      - [Ballari, 0.461, 0.133, 0.475, 0.134]
      - [Dakshina Kannada, 0.380, 0.117, 0.396, 0.124]
      - [Hassan, 0.370, 0.124, 0.380, 0.128]
      - [Belagavi, 0.332, 0.083, 0.341, 0.084]
      - [Tumakuru, 0.459, 0.132, 0.489, 0.145]
      - [Udupi, 0.487, 0.200, 0.503, 0.204]
      - [Kalaburagi, 0.411, 0.147, 0.420, 0.150]
      - [Dharwad, 0.337, 0.131, 0.350, 0.135]
      - [Shivamogga, 0.253, 0.094, 0.259, 0.097]
      - [Davanagere, 0.504, 0.224, 0.513, 0.229]
      - [Mandya, 0.383, 0.190, 0.391, 0.195]
      - [Bengaluru Rural, 0.504, 0.207, 0.524, 0.213]
      - [Chitradurga, 0.367, 0.229, 0.387, 0.238]
      - [Vijayapura, 0.437, 0.099, 0.447, 0.101]
      - [Uttara Kannada, 0.347, 0.152, 0.358, 0.158]
      - [Raichur, 0.433, 0.130, 0.444, 0.130]
      - [Chikkamagaluru, 0.678, 0.186, 0.696, 0.190]
      - [Koppal, 0.437, 0.258, 0.436, 0.261]
      - [Chikkaballapura, 0.288, 0.164, 0.307, 0.176]
      - [Bagalkote, 0.333, 0.271, 0.336, 0.273]
      - [Gadag, 0.376, 0.279, 0.382, 0.283]
      - [Haveri, 0.300, 0.108, 0.311, 0.110]
      - [Yadgir, 0.349, 0.192, 0.355, 0.196]
      - [Kolar, 0.213, 0.085, 0.220, 0.090]
      - [Bidar, 0.245, 0.093, 0.254, 0.094]
      - [Ramanagara, 0.403, 0.154, 0.408, 0.156]
      - [Chamarajanagara, 0.382, 0.176, 0.396, 0.182]
      - [Kodagu, 0.455, 0.228, 0.492, 0.243]
