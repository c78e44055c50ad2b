import json
import unittest

from browser import PageTest, pnml
from command import EXAMPLES
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin

SILENT = '<toolspecific tool="ProM" version="6.4" activity="$invisible$"/>'
MISMATCH = "pl i (1)\ntr left i -> a\ntr right i -> b\ntr join a b -> o\n"


def long_workflow(blocks):
    """Parallel blocks in a row. The last but one starts with a choice, and ends with a join."""
    lines = ["pl p0 (1)"]
    for n in range(blocks):
        split = [f"a{n}", f"b{n}"] if n == blocks - 2 else [f"a{n} b{n}"]
        lines += [f"tr split{n}_{i} p{n} -> {outputs}" for i, outputs in enumerate(split)]
        lines += [f"tr {{check the papers {n}}} a{n} -> c{n}", f"tr join{n} c{n} b{n} -> p{n + 1}"]
    return "\n".join(lines)


def painting(colours, tokens, painted="x"):
    """A coloured net that moves each token once. It takes an x, and gives an x or any y."""
    sort = '<type><structure><usersort declaration="C"/></structure></type>'
    x, y = (f'<hlinscription><structure><variable refvariable="{name}"/></structure></hlinscription>'
            for name in ("x", painted))
    variables = "".join(f'<variabledecl id="{v}" name="{v}"><usersort declaration="C"/></variabledecl>' for v in "xy")
    return f"""<pnml><net id="n" type="http://www.pnml.org/version-2009/grammar/symmetricnet"><page id="page">
        <place id="raw">{sort}<hlinitialMarking><structure>{tokens}</structure></hlinitialMarking></place>
        <place id="done">{sort}</place><transition id="paint"/>
        <arc id="a" source="raw" target="paint">{x}</arc><arc id="b" source="paint" target="done">{y}</arc></page>
        <declaration><structure><declarations><namedsort id="C" name="C">{colours}</namedsort>{variables}
        </declarations></structure></declaration></net></pnml>"""


class Report(PageTest):
    def marked(self, mark):
        return sorted(self.texts(f"#net .{mark} > title"))

    def rectangle(self, selector):
        return self.browser.execute_script("return arguments[0].getBoundingClientRect()", self.find(selector))

    def in_view(self, selector):
        node, window = self.rectangle(selector), self.rectangle("#net")
        return all(window[low] <= node[low] and node[high] <= window[high]
                   for low, high in [("left", "right"), ("top", "bottom")])

    def test_marks_the_fault_and_steps_through_its_run(self):
        self.open(EXAMPLES / "order.net")
        self.assertEqual(self.find("h1").text, "The workflow is not sound")
        self.assertEqual(self.find("#fault").text, "A case can end with work left behind.")
        self.assertEqual(self.marked("fault"), ["parcel"])
        self.assertEqual(self.marked("fired"), ["cancel", "decline", "pack"])
        self.find("#story-first").click()
        self.assertEqual((self.find("#moment").text, self.marked("fault")), ("At the start: work in start.", []))
        self.press(Keys.ARROW_RIGHT)
        self.assertEqual((self.find("#moment").text, self.marked("next")),
                         ("After step 1: work in parcel, bill.", ["pack"]))
        self.find("#steps li:last-child button").click()
        self.assertEqual(self.marked("fault"), ["parcel"])

    def test_says_what_a_stuck_case_waits_for(self):
        self.open(self.write("n.net", MISMATCH), "--property", "sound")
        self.assertIn(self.find("#causes").text, [
            "join waits for b. One way there is by right, but the run chose left.",
            "join waits for a. One way there is by left, but the run chose right."])
        self.assertEqual(sorted(self.marked("fault") + self.marked("missing")), ["a", "b", "join"])

    def test_a_silent_step_goes_with_the_activity_after_it(self):
        pairs = [("i", "tau1"), ("tau1", "a"), ("i", "tau2"), ("tau2", "b"), ("a", "sign"), ("b", "sign"),
                 ("sign", "o")]
        net = pnml({"i": 1, "a": 0, "b": 0, "o": 0}, [(*pair, "normal") for pair in pairs],
                   {"tau1": SILENT, "tau2": SILENT})
        self.open(self.write("n.pnml", net))
        self.assertRegex(self.find("#causes").text, r"chose tau. \(silent\) on the way to sign\.$")

    def test_points_at_branches_that_meet_without_a_join(self):
        branches = "pl i (1)\ntr split i -> a b\ntr one a -> c\ntr two b -> c\ntr finish c*3 -> o"
        self.open(self.write("n.net", branches), "--property", "sound")
        self.assertIn("At step 3, c gets work twice over", self.find("#causes").text)

    def test_a_sound_workflow_is_not_blamed_for_ending(self):
        self.open(self.write("n.net", "pl i (1)\ntr work i -> o"))
        self.assertEqual((self.find("h1").text, self.marked("fault")), ("The workflow is sound", []))
        self.assertIn("meant to end", self.find("#others").text)
        self.assertEqual(self.texts("#net .role"), ["start", "end"])

    def test_each_property_shows_its_own_fault(self):
        self.open(self.write("n.net", "pl a (1)\ntr make a -> b c\ntr back b -> a\ntr use c ->\ntr never d -> d"))
        self.assertRegex(self.find("h1").text, "^Of 8 properties, ")
        self.find("#show-bounded").click()
        self.assertEqual((self.marked("fault"), self.marked("loop")), (["c"], ["back", "make"]))
        self.find("#show-quasi-live").click()
        self.assertEqual((self.marked("fault"), self.find("#causes").text),
                         (["never"], "never needs d, which never happens."))

    def test_a_final_marking_keeps_its_answer_and_gets_the_report(self):
        arcs = [(a, b, "normal") for a, b in [("i", "t1"), ("t1", "o"), ("i", "t2"), ("t2", "p"), ("p", "t3"),
                                              ("t3", "q"), ("q", "t4"), ("i", "t4"), ("t4", "o")]]
        name = "</script><img src=x>"
        inside = {"t2": "<name><text>&lt;/script>&lt;img src=x></text></name>", "t3": SILENT}
        self.open(self.write("n.pnml", pnml({"i": 1, "p": 0, "q": 0, "o": 0}, arcs, inside, final="o")))
        self.assertEqual(self.texts("#steps .what"), [name, "t3 (silent)"])
        self.assertEqual((self.find("#verdict h2").text, self.texts("img")), ("The target is reachable", []))
        [answer] = self.lines("explain", "n.pnml", "-o", "other.html")
        self.assertEqual((answer["id"], answer["verdict"]), ("target", "reachable"))
        [finding] = self.lines("explain", "n.pnml", "-o", "other.html", "--property", "sound")
        self.assertEqual((finding["id"], finding["verdict"]), ("sound", "violated"))

    def test_a_large_workflow_opens_at_its_fault_in_both_layouts(self):
        for layout, options in [("graphviz", {}), ("layers", {"env": {"PATH": "/none"}})]:
            self.open(self.write("n.net", long_workflow(43)), "--property", "sound", **options)
            self.assertEqual(self.find("#stage figure").get_attribute("data-layout"), layout)
            self.assertGreater(len(self.texts("#net title")), 300)
            self.assertTrue(self.in_view("#net .activity.fault"))
            self.assertGreater(self.rectangle("#net .activity.fault text")["height"], 9)
            self.find("#whole").click()
            self.assertTrue(self.in_view("#camera"))

    def test_pans_zooms_and_finds(self):
        self.open(self.write("n.net", long_workflow(43)), "--property", "sound")
        node = "#net .activity.fault .shape"
        before = self.rectangle(node)
        ActionChains(self.browser).drag_and_drop_by_offset(self.find("#net"), 90, 0).perform()
        self.assertAlmostEqual(self.rectangle(node)["left"], before["left"] + 90, delta=1)
        ActionChains(self.browser).scroll_from_origin(ScrollOrigin.from_element(self.find("#net")), 0, -100).perform()
        self.assertGreater(self.rectangle(node)["width"], before["width"] * 1.1)
        self.press("-", "-", "-")
        self.assertLess(self.rectangle(node)["width"], before["width"])
        self.find("#find").send_keys("papers 7", Keys.ENTER)
        self.assertEqual((self.marked("found"), self.in_view("#net .found")), (["check the papers 7"], True))
        self.find("#to-fault").click()
        self.assertTrue(self.in_view(node))

    def test_a_huge_net_is_drawn_around_its_fault(self):
        self.open(self.write("n.net", long_workflow(800)), "--property", "sound")
        self.assertIn("300 of 5,602 nodes", self.find("#stage figcaption").text)
        self.assertIn("join798", self.marked("fault"))
        self.assertLess(len(self.texts("#steps li")), 700)

    def test_a_huge_repeat_stays_one_line(self):
        self.open(self.write("n.vas", f"eat: (-1)\nsource ({10**30})"), "--property", "deadlock-free")
        self.assertEqual(self.texts("#steps .what"), [f"{10**30:,} times (eat)"])
        self.find("#story-back").click()
        self.assertIn("tokens in x1.", self.find("#moment").text)

    def test_keeps_an_editors_drawing(self):
        at = {node: f'<graphics><position x="0" y="{50 * row}"/></graphics>' for row, node in enumerate("ito")}
        self.open(self.write("n.pnml", pnml({"i": 1, "o": 0}, [("i", "t", "normal"), ("t", "o", "normal")], at)))
        self.assertEqual(self.find("#stage figure").get_attribute("data-layout"), "editor")

    def test_a_coloured_net_is_drawn_with_its_coloured_nodes(self):
        colours = '<feconstant id="red" name="red"/><feconstant id="blue" name="blue"/>'
        net = painting(f"<cyclicenumeration>{colours}</cyclicenumeration>", '<all><usersort declaration="C"/></all>')
        self.open(self.write("n.pnml", net), "--property", "deadlock-free")
        self.assertEqual(self.texts("#net title"), ["raw", "done\ndone[red]: 1\ndone[blue]: 1", "paint"])
        self.assertEqual(sorted(self.texts("#steps .what")), ["paint[x=blue]", "paint[x=red]"])

    def test_a_net_too_large_to_unfold_has_its_run_as_text(self):
        colours = f'<finiteintrange start="1" end="{10**9}"/>'
        net = painting(colours, f'<finiteintrangeconstant value="7">{colours}</finiteintrangeconstant>', "y")
        self.open(self.write("n.pnml", net), "--property", "deadlock-free")
        self.assertIn("paint[x=7,y=", self.texts("#properties pre")[0])
        self.assertEqual((self.texts("#net title"), len(self.texts("#net .arc"))), (["raw", "done", "paint"], 2))

    def test_an_inhibitor_on_a_place_without_a_bound(self):
        arcs = [("go", "add", "normal"), ("add", "go", "normal"), ("add", "heap", "normal"), ("go", "stop", "normal"),
                ("heap", "stop", "inhibitor")]
        self.open(self.write("n.pnml", pnml({"go": 1, "heap": 0}, arcs)), "--property", "deadlock-free")
        self.assertEqual((self.texts("#steps .what"), self.texts("#net .arc text")), (["stop"], ["if empty"]))

    def test_says_what_was_ignored(self):
        self.open(self.write("n.net", "pl i (1)\ntr work [1,2] i -> o"), "--ignore", "time")
        self.assertIn("may not hold with the net's time", self.find("#meaning").text)
        self.open("n.net", "--ignore", "time", "--target", "o = 1")
        self.assertIn("may not hold with the net's time", self.find("#verdict").text)

    def test_reports_on_one_named_property(self):
        self.open(EXAMPLES / "order.net", "--property", "live")
        self.assertEqual(self.find("h1").text, "The property live is violated")
        refused = self.vasco("explain", EXAMPLES / "order.net", "--property", "lively", "-o", "x.html", status=2)
        self.assertIn("deadlock-free", refused.stderr)
        page = self.read("page.html")
        data = json.loads(page.split('id="data">')[1].split("</script>")[0])
        self.assertEqual([finding["checked"] for finding in data["report"]["findings"]], [True])


if __name__ == "__main__":
    unittest.main()
