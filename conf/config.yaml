# What runs when no file is named.
defaults:
  - scenario: india_early
