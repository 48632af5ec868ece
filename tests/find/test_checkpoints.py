"""A search that is killed and resumed ends as one that was left alone."""
import os
import random
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

from finder import BIN, command, ends, find, main, sealed

SEARCH = "--stages 4 --order 7 --singly-diagonal"
OPTIMUM = "--stages 4 --order 4 --explicit --minimize error"
STORED = Path(os.environ["RK_SOURCE_DIR"], "tests", "data", "checkpoints")


class Checkpoints(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.path = Path(folder.name, "state")

    def stop_soon(self, flags, number, delay, threads):
        """Lets the search save more than it had, then signals it."""
        before = self.path.read_bytes() if self.path.exists() else None
        arguments = [f"{BIN}/rkfind", *flags.split(), "--threads", str(threads), "--checkpoint", self.path,
                     "--checkpoint-every", "0.005", *(["--resume", self.path] if before else [])]
        with subprocess.Popen(arguments, stdout=subprocess.DEVNULL) as process:
            while process.poll() is None and (not self.path.exists() or self.path.read_bytes() == before):
                time.sleep(0.002)
            time.sleep(delay)
            process.send_signal(number)
        return process.returncode

    def test_kills_at_random_moments(self):
        generator = random.Random(1)
        for flags in (SEARCH, OPTIMUM):
            self.path.unlink(missing_ok=True)
            codes = [self.stop_soon(flags, signal.SIGKILL, generator.uniform(0, 0.04), 1 + k % 3) for k in range(8)]
            self.assertIn(-signal.SIGKILL, codes)
            whole = find(flags)
            self.assertEqual(whole["answer"], "schemes")
            self.assertEqual(find(f"{flags} --resume {self.path}"), whole)

    def test_a_signal_saves_and_a_finished_search_resumes(self):
        self.assertEqual(self.stop_soon(SEARCH, signal.SIGTERM, 0, 1), 3)
        whole = find(f"--resume {self.path} --checkpoint {self.path}")
        self.assertEqual(whole, find(SEARCH))
        self.assertEqual(find(f"--resume {self.path}"), whole)

    def refused(self, text, flags, message):
        self.path.write_text(text)
        run = command("rkfind", *flags.split(), "--resume", self.path)
        self.assertEqual((run.returncode, run.stdout), (2, ""))
        self.assertIn(message, run.stderr)

    def test_damaged_and_foreign_files_are_refused(self):
        text = (STORED / "search-1.txt").read_text()
        body = text[:text.rindex("checksum")]
        self.refused("", SEARCH, "not a checkpoint")
        self.refused(text[:len(text) // 2], SEARCH, "damaged")
        self.refused(text.replace("0x1.", "0x0.", 1), SEARCH, "damaged")
        self.refused(sealed(body.replace("\nbox ", "\nbox nan ", 1)), SEARCH, "damaged")
        self.refused(text.replace("checkpoint 1", "checkpoint 99"), SEARCH, "later release")
        self.refused(text, f"{SEARCH} --bound 5", "another search")
        self.refused(text, "--stages 3 --order 4", "another search")

    def test_format_1_opens_also_under_another_plan(self):
        whole = find(SEARCH)
        self.assertEqual(find(f"--resume {STORED}/search-1.txt"), whole)
        lines = (STORED / "search-1.txt").read_text().splitlines(keepends=True)[:-1]
        self.path.write_text(sealed("".join("plan 0 0\n" if line.startswith("plan") else line for line in lines)))
        self.assertEqual(find(f"--resume {self.path}"), whole)
        lo, hi = ends(find(f"--resume {STORED}/optimum-1.txt")["minimum"])
        self.assertTrue(lo < 0.01197745053729 < hi < lo * (1 + 1e-6))

    def test_a_cutoff_without_a_scheme_behind_it_is_not_trusted(self):
        lines = (STORED / "optimum-1.txt").read_text().splitlines(keepends=True)[:-1]
        self.path.write_text(sealed("".join("cutoff 0x1p-30\n" if line.startswith("cutoff") else line
                                            for line in lines if not line.startswith("box "))))
        self.assertEqual(find(f"--resume {self.path}"), find(OPTIMUM))


main()
