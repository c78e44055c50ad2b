import unittest

from command import BUILD, EXAMPLES, CommandTest


class Installed(CommandTest):
    def test_find_package(self):
        self.call("cmake", "--install", BUILD, "--prefix", self.folder / "prefix")
        for path in ("bin/vasco", "share/man/man1/vasco.1", "share/bash-completion/completions/vasco"):
            self.assertGreater((self.folder / "prefix" / path).stat().st_size, 500)
        self.call("cmake", "-S", EXAMPLES / "library", "-B", "user", f"-DCMAKE_PREFIX_PATH={self.folder}/prefix")
        self.call("cmake", "--build", "user")
        self.assertRegex(self.call("user/ask", EXAMPLES / "figure1.vas").stdout, "^reachable")
        self.assertEqual(self.call("user/ask").stdout, "reachable: pack^3\n")

    def test_the_deb(self):
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder)
        [package] = self.folder.glob("vasco_*.deb")
        self.assertIn("libgmp10", self.call("dpkg-deb", "--field", package, "Depends").stdout)
        self.call("dpkg-deb", "--extract", package, "root")
        answer = self.call("root/usr/bin/vasco", "reach", "root/usr/share/doc/vasco/examples/figure1.vas")
        self.assertRegex(answer.stdout, "^target: reachable")


if __name__ == "__main__":
    unittest.main()
