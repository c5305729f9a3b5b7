"""The decision of each claim: on an iterate, on a step, on a whole run, or in symbols."""
