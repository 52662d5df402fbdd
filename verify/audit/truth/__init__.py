"""Each cell beside its truth: a stated basis, a fitted law, or the rest of its own table."""
