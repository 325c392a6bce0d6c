"""A scenario runner for Bayesian epidemic models."""
