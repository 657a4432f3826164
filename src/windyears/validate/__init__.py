"""Evidence that scenarios match history."""
