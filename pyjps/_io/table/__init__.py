"""From a file's cells to a table: its place, its header and its columns' names."""
