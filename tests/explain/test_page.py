import json
import unittest

from browser import PageTest, pnml
from command import EXAMPLES
from selenium.webdriver import Keys
from selenium.webdriver.common.by import By


class Page(PageTest):
    def test_steps_through_a_huge_repeat_in_both_directions(self):
        self.open(self.write("n.vas", f"a: (2, 0)\nsource (0, 5)\ntarget ({2 * 10**30}, 5)"), "--timeout", 2)
        self.assertEqual(self.find("h1").text, "The target is reachable")
        self.find("#forward").click()
        self.assertRegex(self.find("#marking").text, r"^x1 2\b")
        self.find("#skip").click()
        self.assertIn("The target is reached", self.find("#position").text)
        self.press(Keys.ARROW_LEFT)
        self.assertIn(f"x1 {2 * 10**30 - 2}", self.find("#marking").text)
        self.find("#jump").send_keys(str(10**29), Keys.ENTER)
        self.assertIn(f"x1 {2 * 10**29}", self.find("#marking").text)

    def test_walks_the_whole_tree_from_the_keyboard(self):
        self.open(EXAMPLES / "figure1.vas")
        self.assertIn("fails:", self.find("#step .conditions .bad").text)
        self.assertIn("Rank ω", self.find("#step").text)
        self.assertTrue(self.find("#step svg .faulty"))
        total = int(self.find("#step h3").text.split()[3].rstrip(":"))
        self.find("#outline button").click()
        titles = []
        for _ in range(total - 1):
            self.press(Keys.ARROW_DOWN)
            titles.append(self.find("#step h3").text)
        self.assertEqual(sum("Perfect" in title for title in titles), 9)
        self.press(Keys.ARROW_LEFT)
        self.assertNotEqual(self.find("#step h3").text, titles[-1])

    def test_pumps_an_ideal(self):
        self.open(EXAMPLES / "pump.vas")
        lengths = []
        for _ in range(3):
            lengths.append(int(self.find(".pumped .soft").text.split()[4].replace(",", "")))
            self.find(".ideal input").send_keys(Keys.ARROW_RIGHT)
        self.assertTrue(lengths[0] < lengths[1] < lengths[2], lengths)

    def test_shows_the_invariant(self):
        self.open(EXAMPLES / "mutex.vas", "--threads", 1, "--seed", 1)
        self.assertEqual(self.find("#invariants").text, "critical + lock = 1")

    def test_a_hostile_name_stays_text(self):
        name = '</script><img src=x onerror=alert(1)>"'
        quoted = json.dumps(name)
        self.open(self.write("n.vas", f"counters {quoted}\n{quoted}: (1)\nsource (0)\ntarget (>=2)"))
        self.assertIn(name, self.find("#marking").text)
        self.assertEqual(self.browser.find_elements(By.TAG_NAME, "img"), [])

    def test_a_large_net_folds_and_says_so(self):
        ring = "".join(f"tr t{i} p{i} -> p{(i + 1) % 500}\n" for i in range(500))
        self.open(self.write("n.net", ring + "pl p0 (1)"), "--target", "p400 = 1")
        self.assertIn("of 500 places", self.find("#verdict figcaption").text)
        self.assertIn("left out", self.find("#decomposition").text)

    def test_a_large_tree_folds_and_stays_small(self):
        self.open(self.write("n.vas", "a: (-1, 0)\nb: (0, -1)\nsource (8, 8)\ntarget (0, 0)"), "--nodes", 200)
        self.assertIn("Only the first 200", self.find("#decomposition").text)
        self.assertLess(len(self.browser.find_elements(By.CSS_SELECTOR, "#outline button")), 40)

    def test_steps_through_resets_and_inhibitors(self):
        arcs = [("fill", "tank", "normal"), ("tank", "drain", "reset"), ("drain", "rounds", "normal"),
                ("tank", "finish", "inhibitor"), ("rounds", "finish", "normal"), ("finish", "done", "normal")]
        self.open(self.write("n.pnml", pnml({"tank": 5, "rounds": 0, "done": 0}, arcs)), "--target", "done = 1")
        self.assertIn("empties", self.find("#run figure").text)
        self.find("#last").click()
        self.assertRegex(self.find("#marking").text, r"(?s)^tank 0\b.*done 1")

    def test_an_open_question_has_a_page_too(self):
        self.open(EXAMPLES / "too-hard.vas", "--timeout", 0.2, status=3)
        self.assertEqual(self.find("h1").text, "The question is open")


if __name__ == "__main__":
    unittest.main()
