"""The limits on an input, all far above real use."""

MAX_BYTES = 64 << 20
