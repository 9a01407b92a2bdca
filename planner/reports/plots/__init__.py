"""Pictures of results. Each takes a `Canvas`, draws on its axes and returns them."""
