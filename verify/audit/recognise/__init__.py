"""What each column is: candidates from its words and its numbers, ranked by one score."""
