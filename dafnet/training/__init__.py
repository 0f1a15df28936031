"""Lightning modules, their data, losses and export."""
