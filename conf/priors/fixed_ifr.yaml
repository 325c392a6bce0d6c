# yaml-language-server: $schema=../priors.schema.json
# INDSCI-SIM's priors, for the curves of the same name.
E0: {dist: uniform, low: 100, high: 50000}
beta_k: {dist: uniform, low: 0.005, high: 0.25}
# The change dates share this range out in equal parts.
node_k: {dist: uniform, low: 0.1 * fit_days, high: 0.95 * fit_days}
tau: {dist: uniform, low: 60, high: 730}
bias_initial: {dist: uniform, low: 1, high: 200}
bias_width: {dist: uniform, low: 30, high: 730}
sigma_cases: {dist: uniform, low: 0.01, high: 2}
sigma_deaths: {dist: uniform, low: 0.01, high: 2}
