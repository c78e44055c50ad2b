"""Builds the native module with CMake. CMAKE_ARGS adds arguments to the configuration."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext


class CMakeBuild(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        folder = Path(self.build_temp).resolve()
        options = ["-DVASCO_BUILD_PYTHON=ON", f"-DPython_EXECUTABLE={sys.executable}"]
        options += shlex.split(os.environ.get("CMAKE_ARGS", ""))
        subprocess.run(["cmake", "-S", Path(__file__).resolve().parent, "-B", folder, *options], check=True)
        subprocess.run(["cmake", "--build", folder, "--target", "_core", "-j", str(os.cpu_count())], check=True)
        target = Path(self.get_ext_fullpath(extension.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        self.copy_file(str(next((folder / "python" / "vasco").glob("_core.*so"))), str(target))


setup(ext_modules=[Extension("vasco._core", [])], cmdclass={"build_ext": CMakeBuild})
