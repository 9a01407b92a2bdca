"""Tables for planning: positions, events, phases and the night."""
