"""Let JupyterHub say who may open the app. Imported only when the hub starts the server."""

from typing import Any

from jupyterhub.singleuser.extension import JupyterHubIdentityProvider, JupyterHubOAuthCallbackHandler


class HubIdentity(JupyterHubIdentityProvider):
    """The hub's own single-user login, which admits the server's owner and those with access to it."""

    def get_handlers(self) -> list[Any]:
        return [("oauth_callback", JupyterHubOAuthCallbackHandler, {"hub_auth": self.hub_auth})]
