"""Pictures of the central path, and the lesson page that sets them in motion."""
