"""Results as files for people without Python."""
