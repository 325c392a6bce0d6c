# yaml-language-server: $schema=../priors.schema.json
# INDSCI-SIM's priors, for the curves of the same name.
defaults: [fixed_ifr, _self_]
ifr_width: {dist: uniform, low: 2, high: 200}
ifr_midpoint: {dist: uniform, low: 60, high: 730}
