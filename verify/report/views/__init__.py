"""What each type of result shows."""
