"""Reusable ipywidgets components."""
