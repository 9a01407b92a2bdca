"""An instrument's constants, found on the bench or on the sky, as settings for a field book."""
