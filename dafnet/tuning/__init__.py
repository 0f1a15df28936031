"""`dafnet tune`: from labels to a folder of models, measured before and after."""
