"""Finite length: construction, encoding, decoding and files."""
