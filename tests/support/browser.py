"""Headless Chromium that logs its console and its requests, and tests that open a page in it."""

import json
import os
import shutil

from command import CommandTest
from selenium import webdriver
from selenium.webdriver import ActionChains
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By


def start_browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in ("headless", "disable-gpu", "disable-quic", "no-first-run", "disable-background-networking",
                 "disable-component-update", "disable-sync", "disable-dev-shm-usage", "window-size=1200,900"):
        options.add_argument("--" + flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    return webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)


def pnml(tokens, arcs, inside=None, final=None):
    """An arc is a source, a target and a type. `inside` gives more XML for some nodes."""
    inside = inside or {}
    transitions = sorted({node for arc in arcs for node in arc[:2]} - set(tokens))
    return "".join([
        '<pnml><net id="n"><page id="page">',
        *(f'<place id="{p}"><initialMarking><text>{n}</text></initialMarking>{inside.get(p, "")}</place>'
          for p, n in tokens.items()),
        *(f'<transition id="{t}">{inside.get(t, "")}</transition>' for t in transitions),
        *(f'<arc id="a{i}" source="{source}" target="{target}"><arctype><text>{kind}</text></arctype></arc>'
          for i, (source, target, kind) in enumerate(arcs)),
        "</page>",
        f'<finalmarkings><marking><place idref="{final}"><text>1</text></place></marking></finalmarkings>'
        if final else "",
        "</net></pnml>"])


class PageTest(CommandTest):
    """A page may log no error, and load nothing but itself."""

    @classmethod
    def setUpClass(cls):
        cls.browser = start_browser()
        cls.addClassCleanup(cls.browser.quit)

    def open(self, net, *words, **options):
        self.vasco("explain", net, "-o", "page.html", *words, **options)
        self.browser.get("about:blank")
        self.browser.get_log("performance")
        self.browser.get((self.folder / "page.html").as_uri())

    def tearDown(self):
        self.assertEqual(self.browser.get_log("browser"), [])
        events = [json.loads(entry["message"])["message"] for entry in self.browser.get_log("performance")]
        urls = {e["params"]["request"]["url"] for e in events if e["method"] == "Network.requestWillBeSent"}
        self.assertEqual({url for url in urls if not url.startswith("data:")}, {(self.folder / "page.html").as_uri()})

    def find(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def press(self, *keys):
        ActionChains(self.browser).send_keys(*keys).perform()

    def texts(self, selector):
        """Also of what is out of view."""
        return self.browser.execute_script(
            "return [...document.querySelectorAll(arguments[0])].map((node) => node.textContent)", selector)
