"""Lightning modules, their data and their losses."""
