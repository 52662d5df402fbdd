"""What each printed number should be, in Arb. A module here holds `PrintedTable` objects."""
