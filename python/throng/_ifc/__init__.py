"""`throng-ifc`: from a BIM model to a scenario. docs/plans.md says what is taken from it, and how."""
