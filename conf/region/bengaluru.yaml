# Bengaluru Urban district, under the national lockdown.
defaults: [india, _self_]
name: Bengaluru Urban
