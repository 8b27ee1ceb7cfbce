"""What the solvers' benchmarks share: the data folder's tools, and Markdown tables."""

import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

# Runs a command, and reports its peak memory after its output.
MEASURED = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:])
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024)
"""


class Bench:
    def __init__(self, shared, folder):
        self.shared, self.folder = shared, folder

    def tool(self, name, *arguments, stdin=None):
        return python(self.shared / "tools" / f"{name}.py", *arguments, stdin=stdin)

    def judge(self, path, answer):
        if (verdict := self.tool("judge", path, stdin=answer)) != "valid":
            raise SystemExit(f"{path.name}: {verdict}")

    def command(self, *arguments):
        """The command line's one-line answer, and its peak megabytes where the system tells."""
        if sys.platform == "linux":
            return python("-c", MEASURED, sys.executable, "-m", "taktplan", *arguments).splitlines()
        return python("-m", "taktplan", *arguments), "?"


@contextmanager
def benched(shared):
    with tempfile.TemporaryDirectory() as folder:
        yield Bench(shared, Path(folder))


def python(*arguments, stdin=None):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, input=stdin, stdout=subprocess.PIPE, text=True).stdout.strip()


def table(title, heading, rows):
    print(f"\n### {title}\n\n| {' | '.join(heading)} |\n{'|---' * len(heading)}|")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
