"""Local worker processes, behind the interface of an executor."""
