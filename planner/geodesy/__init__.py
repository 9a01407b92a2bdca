"""Geodesy: from astronomical stations to a map and a figure of the Earth."""
