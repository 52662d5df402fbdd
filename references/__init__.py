"""What is true, slowly."""
