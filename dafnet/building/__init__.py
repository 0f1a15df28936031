"""`dafnet build`: every network from its config, exported, fitted and scored."""
