"""What each paper's text says of its figures, as checks.

A vague word gets our reading of it, in brackets.
"""
