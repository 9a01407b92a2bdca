"""From raw readings to station, azimuth and clock: one model, one adjustment."""
