# Sequential Monte Carlo, with the evidence by importance sampling.
name: pocomc
