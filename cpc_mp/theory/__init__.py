"""The paper's measures and claims: `info`, `verify`, and the workbench for step rules."""
