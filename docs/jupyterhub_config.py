"""JupyterHub with betawidgets as every user's server: jupyterhub -f jupyterhub_config.py

Install `.[hub]`, and configurable-http-proxy from npm, first. Each setting in capitals is read from the environment.
"""

import os
import sys
from pathlib import Path

c = get_config()  # noqa: F821

# Each user gets the app and nothing else: no notebook editor, no terminal and no file browser.
c.Spawner.cmd = [sys.executable, "-m", "betawidgets", "--max-visitors", "3"]
c.Spawner.http_timeout = 120
# The servers run under the hub's own account, so run the hub as a user that owns nothing else.
c.JupyterHub.spawner_class = "simple"
c.SimpleLocalProcessSpawner.home_dir_template = str(Path.cwd() / "homes" / "{username}")

# One password for a class list. For accounts of their own, choose another authenticator.
c.JupyterHub.authenticator_class = "shared-password"
c.SharedPasswordAuthenticator.user_password = os.environ["CLASS_PASSWORD"]
c.Authenticator.allowed_users = set(os.environ["CLASS_USERS"].split(","))

# Loopback only. Put a reverse proxy with TLS in front of HUB_PORT.
c.JupyterHub.bind_url = f"http://127.0.0.1:{os.environ.get('HUB_PORT', 8000)}"
c.JupyterHub.hub_bind_url = f"http://127.0.0.1:{os.environ.get('HUB_API_PORT', 8081)}"
c.ConfigurableHTTPProxy.api_url = f"http://127.0.0.1:{os.environ.get('PROXY_API_PORT', 8001)}"
