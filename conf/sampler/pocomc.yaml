# yaml-language-server: $schema=../sampler.schema.json
# Sequential Monte Carlo, with the evidence by importance sampling.
name: pocomc
