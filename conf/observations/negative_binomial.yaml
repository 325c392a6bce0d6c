# yaml-language-server: $schema=../observations.schema.json
# A count likelihood for INDSCI-SIM, which keeps days with a count of zero.
# Each sigma is still the relative scatter beyond counting error.
cases:
  expected: sum(onset) / bias
  likelihood: {dist: negative_binomial, size: 1 / sigma_cases^2}
deaths:
  expected: sum(into(D)) / death_undercount
  likelihood: {dist: negative_binomial, size: 1 / sigma_deaths^2}
