"""What a maintainer runs through make. None of it is installed."""
