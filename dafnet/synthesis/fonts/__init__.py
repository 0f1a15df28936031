"""From text to ink: fonts, typesetting and imitated handwriting."""
