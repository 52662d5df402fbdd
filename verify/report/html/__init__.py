"""Reports as HTML: single files that need no network."""
