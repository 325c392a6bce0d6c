"""Many scenarios under one command."""
