"""What the command-level tests share: the program, a scratch folder and the real recordings."""

import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("ISOLINE_PROGRAM", SOURCE / "build" / "isoline")).resolve()
DATA = Path(os.environ.get("ISOLINE_TEST_DATA", SOURCE.parent / "shared" / "data")).resolve()

needs_data = unittest.skipUnless(DATA.is_dir(), f"there are no real recordings in {DATA}")

# A sanitizer's report must not pass for exit status 1, "a clause failed".
ENVIRONMENT = {"ASAN_OPTIONS": "exitcode=99", "UBSAN_OPTIONS": "exitcode=99", "ISOLINE_PATH": ""}


class CommandTest(unittest.TestCase):
    """Each test runs the program in an empty folder of its own, `self.folder`."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="isoline-test-")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name).resolve()

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def isoline(self, *words, status=0, env=None):
        """Runs the program and asserts its exit status, which is a number or a tuple of them."""
        done = subprocess.run(
            [PROGRAM, *map(str, words)],
            cwd=self.folder,
            env={**os.environ, **ENVIRONMENT, **(env or {})},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=900,
        )
        allowed = status if isinstance(status, tuple) else (status,)
        self.assertIn(done.returncode, allowed, done.stdout[-3000:] + done.stderr[-3000:])
        return done

    def json_of(self, *words, status=0):
        return json.loads(self.isoline(*words, "--json", status=status).stdout)

    def assert_refused(self, words, *parts, env=None):
        """Asserts exit status 2 and a message that holds every one of `parts`."""
        message = self.isoline(*words, status=2, env=env).stderr
        for part in parts:
            self.assertIn(part, message)


def main():
    """Runs the file's tests. Exit status 77 tells CTest that all of them were skipped."""
    result = unittest.main(exit=False, verbosity=2).result
    if not result.wasSuccessful() or result.testsRun == 0:
        sys.exit(1)
    sys.exit(77 if len(result.skipped) == result.testsRun else 0)
