"""Files in which a row is a policy: ages repeat, and there may be a million rows."""
