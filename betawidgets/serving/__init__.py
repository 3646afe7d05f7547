"""Serving the notebooks: to visitors through Voila, and to their owner in JupyterLab."""
