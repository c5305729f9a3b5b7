"""The MPS format, free and fixed."""
