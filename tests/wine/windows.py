"""The Windows build, under Wine. scripts/cross builds it and runs this; `scripts/cross test NAME` runs one test."""

import json
import os
import re
import signal
import socket
import subprocess
import tempfile
import time
import unittest
from collections.abc import Callable
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
TARGET = HERE.parents[1] / "target"
BUILD = TARGET / "cross/x86_64-pc-windows-gnu/unoptimized"
PREFIX = TARGET / "cross/wine"
SYSTEM = PREFIX / "drive_c/windows/system32"

# Far more than anything here takes. It ends a test that hangs; it measures nothing.
PATIENCE = 180

# Without the overrides, Wine would try to download .NET and a browser.
WINE = os.environ | {
    "WINEPREFIX": str(PREFIX),
    "WINEDEBUG": "-all",
    "WINEDLLOVERRIDES": "mscoree=;mshtml=;winemenubuilder.exe=",
    "LC_ALL": "C.UTF-8",
}


def wine_tool(*words: str) -> None:
    subprocess.run(words, env=WINE, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, timeout=PATIENCE, check=False)


def setUpModule() -> None:
    os.umask(0o022)
    PREFIX.mkdir(exist_ok=True)
    # One server for all the tests. If they are killed, it ends by itself.
    wine_tool("wineserver", "-p60")
    unittest.addModuleCleanup(wine_tool, "wineserver", "--kill")
    wine_tool("wine", "cmd", "/c", "exit")
    compiler = ["x86_64-w64-mingw32-gcc", "-Wall", "-Wextra", "-Werror", "-o"]
    subprocess.run([*compiler, SYSTEM / "bcryptprimitives.dll", "-shared", HERE / "prng.c"], check=True)
    subprocess.run([*compiler, SYSTEM / "py.exe", HERE / "py.c"], check=True)


def processes(word: str) -> list[int]:
    """Those of our own Wine that have this in their command line."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            is_ours = f"WINEPREFIX={PREFIX}\0".encode() in (process / "environ").read_bytes()
            if is_ours and word.encode() in (process / "cmdline").read_bytes():
                found.append(int(process.name))
        except OSError:
            continue
    return found


def wait_until(has_happened: Callable[[], object], what: Callable[[], str]) -> None:
    deadline = time.monotonic() + PATIENCE
    while not has_happened():
        assert time.monotonic() < deadline, f"gave up waiting for {what()}"
        time.sleep(0.05)


def assert_none_left(word: str) -> None:
    wait_until(lambda: not processes(word), lambda: f"the end of {word}: {processes(word)}")


def fathers(report: dict[str, Any]) -> str:
    return " ".join(node["father"] or "-" for node in report["nodes"])


def free_ports() -> int:
    """The first of two in a row, below those that the system hands out."""
    for port in range(20_000 + os.getpid() % 10_000, 32_000, 2):
        with socket.socket() as first, socket.socket() as second:
            try:
                first.bind(("127.0.0.1", port))
                second.bind(("127.0.0.1", port + 1))
                return port
            except OSError:
                continue
    raise AssertionError("no port is free")


class Running:
    """A process whose output goes to files."""

    def __init__(self, test: unittest.TestCase, folder: Path, words: list[str]) -> None:
        output = Path(tempfile.mkdtemp(dir=folder))
        self.stdout, self.stderr = output / "stdout", output / "stderr"
        with self.stdout.open("w") as stdout, self.stderr.open("w") as stderr:
            self.process = subprocess.Popen(
                words, cwd=folder, env=WINE, stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr
            )
        test.addCleanup(self.process.wait)
        test.addCleanup(self.process.kill)

    def said(self) -> str:
        return self.stdout.read_text() + self.stderr.read_text()

    def await_words(self, words: str) -> None:
        wait_until(lambda: words in self.said(), lambda: f"{words!r} in:\n{self.said()}")

    def expect(self, status: int, words: str = "") -> str:
        """Waits for its end, and returns its standard output."""
        got = self.process.wait(PATIENCE)
        assert got == status and words in self.said(), f"wanted {status} and {words!r}, got {got}:\n{self.said()}"
        return self.stdout.read_text()


class Windows(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def launcher(self, words: str, *more: str) -> Running:
        return Running(self, self.folder, ["wine", str(BUILD / "launcher.exe"), *words.split(), *more])

    def report(self, words: str, *more: str) -> dict[str, Any]:
        report: dict[str, Any] = json.loads(self.launcher(f"{words} --json --timeout 120", *more).expect(0))
        self.assertTrue(report["valid"])
        return report

    def slow_run(self) -> Running:
        launcher = self.launcher("run ring:3 -a cheung-dfs --pace 60000 --timeout 120")
        launcher.await_words("[0] sent")
        self.assertEqual(len(processes("--child=")), 3)
        return launcher

    def test_a_cluster_heals_and_its_page_replaces_an_old_one(self) -> None:
        page = self.folder / "pägé.html"
        page.write_text("old")
        report = self.report(
            f"run ring:4 -a collin-dolev-dfs --html {page.name} --dot NUL", "--fault", "kill 1", "--fault", "restart 1"
        )
        self.assertEqual([fathers(phase) for phase in report["phases"]], ["- 0 1 2", "- - 3 0", "- 0 1 2"])
        self.assertRegex(page.read_text(), re.compile("collin-dolev-dfs.*</html>", re.DOTALL))
        self.assertEqual(list(self.folder.glob(".spanlab-*")), [])
        assert_none_left("--child=")

    def test_an_output_does_not_overwrite_the_topology(self) -> None:
        (self.folder / "graph.txt").write_text("a b\r\n")
        self.launcher("run graph.txt --dot .\\GRAPH.TXT").expect(2, "would overwrite the topology")

    def test_ctrl_c_ends_every_node_with_status_130(self) -> None:
        launcher = self.slow_run()
        launcher.process.send_signal(signal.SIGINT)
        launcher.expect(130, "interrupted")
        assert_none_left("--child=")

    def test_a_killed_launcher_leaves_no_node_even_a_frozen_one(self) -> None:
        launcher = self.slow_run()
        os.kill(processes("--child=1")[0], signal.SIGSTOP)
        launcher.process.kill()
        assert_none_left("--child=")

    def test_a_program_runs_by_a_path_with_backslashes_and_leaves_nothing(self) -> None:
        (self.folder / "new").mkdir()
        (self.folder / "new/flood.py").touch()
        report = self.report("run path:2 --tree any --quiescent --program .\\new\\flood.py")
        self.assertEqual(fathers(report), "- 0")
        assert_none_left("helper")

    def test_a_windows_node_and_a_linux_node_build_one_tree(self) -> None:
        (self.folder / "graph.txt").write_text("con nul\n")
        self.launcher(f"configs graph.txt --out lab --base-port {free_ports()}").expect(0, "lab\\con-node.toml")
        lab, machine = self.folder / "lab", self.folder / "machine"
        machine.mkdir(mode=0o700)
        for name in ["con-node.toml", "cluster.key"]:
            (machine / name).write_bytes((lab / name).read_bytes())
        windows = self.launcher("start machine")
        linux = Running(self, self.folder, [str(TARGET / "debug/node"), "--config", "lab/nul-node.toml"])
        self.assertEqual(fathers(self.report("verify lab")), "- con")
        linux.await_words("my father is con")
        # Wine shows the user's own entry as the owner's and the group's bits. It also adds the folder's entries,
        # even when told not to, so only the key in the closed folder can show that others are shut out.
        files = [lab / "con-node.toml", lab / "cluster.key", machine / "cluster.key"]
        self.assertEqual([oct(file.stat().st_mode & 0o777) for file in files], ["0o644", "0o775", "0o770"])
        taken = Running(self, self.folder, ["wine", str(BUILD / "node.exe"), "--config", "lab\\con-node.toml"])
        taken.expect(3, "cannot listen")
        windows.process.send_signal(signal.SIGINT)
        windows.expect(0)
        assert_none_left("con-node.toml")


if __name__ == "__main__":
    unittest.main(verbosity=2)
