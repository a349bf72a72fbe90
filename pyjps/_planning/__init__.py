"""Before the field: how large a sample each design needs, and which units to take."""
