"""Certificates and their checker. Nothing here imports the solver."""
