"""Angles, units, time scales, sites, errors and numerical tools."""
