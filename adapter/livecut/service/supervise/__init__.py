"""Above the stages: which graphs run, and which service is the active one."""
