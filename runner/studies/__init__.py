"""Studies: stages of sweeps, with analysis steps between them."""
