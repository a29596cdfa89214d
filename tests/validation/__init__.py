"""Runs the published cases at full size and writes docs/validation.md."""
