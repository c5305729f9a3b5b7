"""MPS and LP files, in and out, with every number exact."""

from cpc_mp.formats.reading import read

__all__ = ["read"]
