"""Where bodies are: ephemeris, catalogues, places, events and refraction."""
