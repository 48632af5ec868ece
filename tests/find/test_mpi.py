"""One, two and four ranks on this machine give the answer of a plain run."""
import glob
import json
import os
import shutil
import subprocess
import tempfile
import unittest

from finder import BIN, EXIT_CODES, find, main, skip

# Open MPI's settings: shared memory only, and its control messages on loopback. It leaks by design.
ENVIRONMENT = {**os.environ, "OMPI_MCA_rmaps_base_oversubscribe": "1", "OMPI_MCA_pml": "ob1",
               "OMPI_MCA_btl": "self,vader", "OMPI_MCA_oob_tcp_if_include": "lo",
               "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
               "ASAN_OPTIONS": "detect_leaks=0"}


def launch(ranks, flags):
    return subprocess.run(["mpirun", "-n", str(ranks), f"{BIN}/rkfind", "--json", "--threads", "1", *flags.split()],
                          capture_output=True, text=True, env=ENVIRONMENT, stdin=subprocess.DEVNULL, timeout=600)


class Ranks(unittest.TestCase):
    def test_the_same_answers(self):
        for flags in ("--stages 4 --order 7 --singly-diagonal", "--stages 4 --order 6 --dirk",
                      "--stages 4 --order 4 --explicit --minimize error"):
            alone = find(flags)
            for ranks in (1, 2, 4):
                run = launch(ranks, f"{flags} --stats")
                result = json.loads(run.stdout)
                statistics = result.pop("statistics")
                self.assertEqual((run.returncode, result), (EXIT_CODES[alone["answer"]], alone))
                self.assertEqual((statistics["ranks"], statistics["messages"] > 0), (ranks, ranks > 1))

    def test_a_checkpoint_moves_between_rank_counts(self):
        flags = "--stages 4 --order 4 --explicit --minimize error"
        with tempfile.TemporaryDirectory() as folder:
            self.assertEqual(launch(2, f"{flags} --checkpoint {folder}/state --time-limit 0.01").returncode, 3)
            self.assertEqual(json.loads(launch(3, f"--resume {folder}/state").stdout), find(flags))

    def test_an_error_is_said_once(self):
        run = launch(3, "--stages 0")
        self.assertEqual((run.returncode, run.stderr.count("--stages takes")), (2, 1))


if not shutil.which("mpirun") or not glob.glob(f"{BIN}/../**/mpi.so", recursive=True):
    skip("built without MPI")
main()
