"""The project's own files. Each is written whole or not at all, and carries a format version."""
