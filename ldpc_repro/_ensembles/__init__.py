"""Infinite length: distributions, thresholds, designs and bounds."""
