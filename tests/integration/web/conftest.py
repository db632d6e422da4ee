import os
import shutil

import pytest

from tests.support.site import no_proxy, serving, shared_site, site

__all__ = ["no_proxy", "serving", "shared_site", "site"]


@pytest.fixture
def people(site, people_csv):
    site.db.graph(crs="planar").load(people_csv)
    return site


@pytest.fixture(scope="module")
def chromium():
    from playwright.sync_api import sync_playwright

    names = (os.environ.get("FST_NEO4J_TEST_CHROMIUM", "chromium"), "chromium-browser", "chrome")
    if not (path := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("install Chromium, or set FST_NEO4J_TEST_CHROMIUM to its path")
    offline = ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=path, args=["--disable-gpu", "--no-proxy-server", *offline]
        )
        yield browser
        browser.close()
