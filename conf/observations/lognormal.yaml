# yaml-language-server: $schema=../observations.schema.json
# INDSCI-SIM's likelihood. It leaves out days with a count of zero, which biases small regions.
cases:
  expected: sum(onset) / bias
  likelihood: {dist: lognormal, sigma: sigma_cases}
deaths:
  expected: sum(into(D)) / death_undercount
  likelihood: {dist: lognormal, sigma: sigma_deaths}
