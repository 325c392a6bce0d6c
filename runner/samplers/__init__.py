"""From a problem to draws."""
