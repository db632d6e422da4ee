from tests.support.site import no_proxy, serving, shared_site, site

__all__ = ["no_proxy", "serving", "shared_site", "site"]
