# yaml-language-server: $schema=../curves.schema.json
# INDSCI-SIM's curves, with an IFR that falls to a sixth as treatment improves.
defaults: [fixed_ifr, _self_]
ifr_trend: {form: tanh, first: 1, last: 1 / 6, midpoint: ifr_midpoint, width: ifr_width}
