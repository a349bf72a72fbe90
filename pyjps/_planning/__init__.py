"""How large a sample each design needs, and what it will cost."""
