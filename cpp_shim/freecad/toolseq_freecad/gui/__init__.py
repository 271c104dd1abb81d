"""The menu command and its panel. Nothing here is imported without a window."""
