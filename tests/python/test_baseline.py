"""The baseline when the system lets a write fail halfway. `tests/suite` has the rest."""

import resource
import signal
import subprocess

from conftest import OCFIND

HANGS = "def drain(n):\n    while n != 0:\n        n -= 2\n"
WRITE = ["--baseline", "baseline.json", "--write-baseline"]


def test_a_write_that_fails_leaves_the_old_file_and_no_other(ocfind, tmp_path):
    (tmp_path / "a.py").write_text(HANGS)
    ocfind(*WRITE)
    old = (tmp_path / "baseline.json").read_bytes()
    (tmp_path / "b.py").write_text(HANGS)

    def limit_files():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (len(old) // 2, len(old) // 2))

    run = subprocess.run(
        [OCFIND, *WRITE], cwd=tmp_path, preexec_fn=limit_files, capture_output=True, check=False
    )
    assert run.returncode == 2 and b"baseline.json: cannot be written" in run.stderr
    assert (tmp_path / "baseline.json").read_bytes() == old
    assert {path.name for path in tmp_path.iterdir()} == {"a.py", "b.py", "baseline.json"}
