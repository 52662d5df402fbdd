"""The fewest cells that mend a table (Fellegi and Holt, 1976)."""
