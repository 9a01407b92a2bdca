"""The public functions: they convert what users pass and call the layers below."""
