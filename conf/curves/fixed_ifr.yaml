# yaml-language-server: $schema=../curves.schema.json
# INDSCI-SIM's curves, with an IFR that stays as it is.
beta: {form: steps, windows: 1, values: beta_k, at: node_k}
caution: {form: decay, timescale: tau}
ifr_trend: {form: constant, value: 1}
# True infections for each reported case.
bias: {form: tanh, first: bias_initial, last: 1, midpoint: 2020-06-01, width: bias_width}
