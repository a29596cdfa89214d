"""The tests that drive the kilndem command."""
