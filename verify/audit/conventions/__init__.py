"""How tables are made. A convention is believed only as far as the printed numbers bear it out."""
