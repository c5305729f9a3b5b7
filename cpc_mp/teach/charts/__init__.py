"""Pictures as plain data, and their drawing by matplotlib."""
