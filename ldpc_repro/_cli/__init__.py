"""The `ldpc-repro` command."""
