"""From files to the counts, ages and contacts of a scenario."""
