"""The language server against LSP 3.17, through raw messages that no client library would send."""

import json
import queue
import subprocess
import sys
import threading

import pytest
from conftest import OCFIND

HANGS = "def drain(n):\n    while n != 0:\n        n -= 1\n"
# With this budget, a hover on `slow` works for longer than any test waits.
ENDLESS_BUDGET = ["--budget", "1000000000000000"]
SLOW = "def slow(a, b, c, d, e, f):\n" + "".join(
    f"    if (a * {n} + b * {n + 1} + c + d * 7 - e) % {n + 2} == f % 11:\n        a += b - {n}\n"
    f"    assert (a + c * {n}) % {n + 3} != e % 5\n"
    for n in range(2, 60)
)
LITERALS = {"textDocument": {"codeAction": {"codeActionLiteralSupport": {}}}}


class Server:
    def __init__(self, *options):
        command = [OCFIND, "--server", *options]
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(command, stdin=pipe, stdout=pipe, cwd="/")
        self.messages, self.requests = queue.Queue(), 0
        threading.Thread(target=self.read, daemon=True).start()

    def read(self):
        while header := self.process.stdout.readline():
            self.process.stdout.readline()
            self.messages.put(json.loads(self.process.stdout.read(int(header.split(b":")[1]))))

    def write(self, body, length=None):
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (length or len(body), body))
        self.process.stdin.flush()

    def notify(self, method, params=None, **more):
        message = {"jsonrpc": "2.0", "method": method, "params": params, **more}
        self.write(json.dumps(message).encode())

    def ask(self, method, params=None):
        self.requests += 1
        self.notify(method, params, id=self.requests)
        return self.requests

    def wait(self, is_wanted):
        while not is_wanted(message := self.messages.get(timeout=60)):
            pass
        return message

    def response(self, number):
        return self.wait(lambda it: "method" not in it and it["id"] == number)

    def call(self, method, params=None):
        """The result, or the code of the error."""
        response = self.response(self.ask(method, params))
        return response["error"]["code"] if "error" in response else response["result"]

    def start(self, capabilities=LITERALS, **params):
        result = self.call("initialize", {"capabilities": capabilities, **params})
        self.notify("initialized", {})
        return result["capabilities"]

    def diagnostics(self, path):
        is_ours = lambda it: it.get("params", {}).get("uri") == path.as_uri()
        return self.wait(is_ours)["params"]["diagnostics"]

    def show(self, path, text):
        document = {"uri": path.as_uri(), "languageId": "python", "version": 1, "text": text}
        self.notify("textDocument/didOpen", {"textDocument": document})

    def open(self, path, text):
        self.show(path, text)
        return self.diagnostics(path)

    def edit(self, path, text):
        document = {"uri": path.as_uri(), "version": 2}
        change = {"textDocument": document, "contentChanges": [{"text": text}]}
        self.notify("textDocument/didChange", change)

    def actions(self, path):
        whole = {"start": {"line": 0, "character": 0}, "end": {"line": 10**6, "character": 0}}
        params = {"textDocument": {"uri": path.as_uri()}, "range": whole}
        return self.call("textDocument/codeAction", {**params, "context": {"diagnostics": []}})


def at(path, line, character):
    position = {"line": line, "character": character}
    return {"textDocument": {"uri": path.as_uri()}, "position": position}


@pytest.fixture
def launch():
    servers = []
    yield lambda *options: servers.append(Server(*options)) or servers[-1]
    for server in servers:
        server.process.kill()
        server.process.wait()


@pytest.fixture
def server(launch):
    server = launch("--stdio")
    server.start()
    return server


def test_the_life_of_a_session(launch):
    server = launch()
    assert server.call("shutdown") == -32002
    server.start()
    assert server.call("initialize", {"capabilities": {}}) == -32600
    assert server.call("$/unknown") == -32601
    assert server.call("textDocument/hover", {"position": "x"}) == -32602
    assert server.call("shutdown") is None
    assert server.call("textDocument/hover") == -32600
    server.notify("exit")
    assert server.process.wait(60) == 0


@pytest.mark.parametrize("is_initialized", [False, True])
def test_an_exit_without_a_shutdown_has_the_status_1(launch, is_initialized):
    server = launch()
    if is_initialized:
        server.start()
    server.notify("exit")
    assert server.process.wait(60) == 1


def test_the_server_ends_with_its_editor(launch):
    waits = [sys.executable, "-c", "import sys; sys.stdin.read()"]
    with subprocess.Popen(waits, stdin=subprocess.PIPE) as editor:
        server = launch()
        server.start(processId=editor.pid)
    assert server.process.wait(60) == 1


@pytest.mark.parametrize(
    ("body", "length", "code"),
    [
        (b"{oops", None, -32700),
        (b"\xff", None, -32700),
        (b"{}", None, -32600),
        (b"{}", 10**18, -32700),
    ],
)
def test_a_broken_message_is_answered_and_the_server_goes_on(server, tmp_path, body, length, code):
    server.write(body, length)
    assert server.response(None)["error"]["code"] == code
    assert len(server.open(tmp_path / "a.py", HANGS)) == 1


def test_a_lone_surrogate_keeps_its_column(server, tmp_path):
    (found,) = server.open(tmp_path / "a.py", "def f():\n    '\ud83d'; return [][0]\n")
    assert found["range"]["start"] == {"line": 1, "character": 16}


def test_cancelled_and_stale_requests_give_up_their_threads(launch, tmp_path):
    server, slow, quick = launch(*ENDLESS_BUDGET), tmp_path / "slow.py", tmp_path / "quick.py"
    server.start()
    server.open(quick, HANGS)
    server.show(slow, SLOW)
    hovers = [server.ask("textDocument/hover", at(slow, 0, 5)) for _ in range(4)]
    server.notify("$/cancelRequest", {"id": hovers[0]})
    assert server.response(hovers[0])["error"]["code"] == -32800
    server.edit(slow, HANGS)
    assert [server.response(it)["error"]["code"] for it in hovers[1:]] == [-32801] * 3
    assert [found["code"] for found in server.diagnostics(slow)] == ["termination"]
    assert "n >= 0" in server.call("textDocument/hover", at(quick, 0, 5))["contents"]["value"]


def test_every_one_of_many_findings_can_be_ignored(server, tmp_path):
    text = "".join(f"def f{number}():\n    return [][0]\n" for number in range(100))
    assert len(server.open(tmp_path / "a.py", text)) == 100
    titles = [action["title"] for action in server.actions(tmp_path / "a.py")]
    assert titles.count("Ignore `index` on this line") == 100


def test_only_the_fix_is_preferred_and_a_guard_must_pass_ordinary_calls(server, tmp_path):
    def offered(name, text):
        server.open(tmp_path / name, text)
        actions = server.actions(tmp_path / name)
        return [(it["title"].split()[0], bool(it.get("isPreferred"))) for it in actions]

    overruns = "def rest(xs):\n    return [xs[i + 1] for i in range(len(xs))]\n"
    assert offered("a.py", overruns) == [("Replace", True), ("Ignore", False)]
    assert offered("b.py", HANGS) == [("Replace", True), ("Add", False), ("Ignore", False)]


def test_a_client_without_literals_gets_commands(launch, tmp_path):
    server, path = launch(), tmp_path / "a.py"
    offered = server.start({"workspace": {"applyEdit": True}})
    assert offered["codeActionProvider"] is True
    server.open(path, HANGS)
    command = server.actions(path)[-1]
    assert set(command) == {"title", "command", "arguments"}
    assert command["command"] in offered["executeCommandProvider"]["commands"]
    server.ask("workspace/executeCommand", command)
    asked = server.wait(lambda it: it.get("method") == "workspace/applyEdit")
    (edit,) = asked["params"]["edit"]["changes"][path.as_uri()]
    assert edit["newText"] == "  # ocfind: ignore[termination]"
    server.edit(path, "")
    assert server.call("workspace/executeCommand", command) == -32801


def test_excludes_start_at_the_workspace_folder(launch, tmp_path):
    server, root = launch(), tmp_path / "dist/app"
    root.mkdir(parents=True)
    (root / ".gitignore").write_text("made/\n")
    folder = {"uri": root.as_uri(), "name": "app"}
    server.start(workspaceFolders=[{"uri": tmp_path.as_uri(), "name": "outer"}])
    assert not server.open(root / "a.py", HANGS)
    change = {"event": {"added": [folder], "removed": []}}
    server.notify("workspace/didChangeWorkspaceFolders", change)
    assert server.diagnostics(root / "a.py")
    assert not server.open(root / "venv/b.py", HANGS)
    assert not server.open(root / "made/c.py", HANGS)


def test_the_baseline_hides_old_findings(server, ocfind, tmp_path):
    (tmp_path / "pyproject.toml").write_text("[tool.ocfind]\nbaseline = 'baseline.json'\n")
    (tmp_path / "a.py").write_text(HANGS)
    ocfind("--write-baseline")
    (found,) = server.open(tmp_path / "a.py", HANGS.replace("drain", "new") + HANGS)
    assert found["range"]["start"]["line"] == 1


def test_a_baseline_of_any_name_is_watched(launch, ocfind, tmp_path):
    (tmp_path / "pyproject.toml").write_text("[tool.ocfind]\nbaseline = 'accepted.txt'\n")
    (tmp_path / "a.py").write_text(HANGS)
    server = launch()
    server.start({"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": True}}})
    server.show(tmp_path / "a.py", HANGS)
    server.wait(lambda it: '"globPattern": "**/accepted.txt"' in json.dumps(it))
    assert server.diagnostics(tmp_path / "a.py")
    ocfind("--write-baseline")
    created = {"changes": [{"uri": (tmp_path / "accepted.txt").as_uri(), "type": 1}]}
    server.notify("workspace/didChangeWatchedFiles", created)
    assert not server.diagnostics(tmp_path / "a.py")


def test_hover_on_a_call_shows_what_the_callee_needs(server, tmp_path):
    (tmp_path / "parts.py").write_text(
        "def share(total: int, n: int):\n    return total // n\n"
        "class Pager:\n    def __init__(self, size):\n        assert size > 2\n"
        "    def page(self, k):\n        assert k > 3\n"
    )
    main = tmp_path / "main.py"
    server.open(
        main,
        "import parts\nclass Book(parts.Pager):\n    def f(self, x):\n"
        "        parts.share(1, x)\n        pager = parts.Pager(x)\n"
        "        pager.page(x)\n        self.page(x)\n        print(x)\n",
    )
    shown = [
        server.call("textDocument/hover", at(main, *it))
        for it in [(3, 15), (4, 23), (5, 15), (6, 14)]
    ]
    for hover, region in zip(shown, ["n != 0", "size >= 3", "k >= 4", "k >= 4"]):
        assert region in hover["contents"]["value"] and "parts.py:" in hover["contents"]["value"]
    assert server.call("textDocument/hover", at(main, 7, 9)) is None
    server.show(tmp_path / "parts.py", "def share(total: int, n: int):\n    assert n > 8\n")
    assert "n >= 9" in server.call("textDocument/hover", at(main, 3, 15))["contents"]["value"]


def test_a_file_follows_the_one_that_it_imports(server, tmp_path):
    main, parts = tmp_path / "main.py", tmp_path / "parts.py"
    divides = "def share(total, n):\n    return total // n\n"
    assert not server.open(main, "from parts import share\ndef run():\n    return share(6, 0)\n")
    parts.write_text(divides)
    created = {"changes": [{"uri": parts.as_uri(), "type": 1}]}
    server.notify("workspace/didChangeWatchedFiles", created)
    (found,) = server.diagnostics(main)
    places = [related["location"] for related in found["relatedInformation"]]
    starts = [place["range"]["start"] for place in places if place["uri"] == parts.as_uri()]
    assert {"line": 1, "character": 11} in starts
    server.show(parts, divides.replace("//", "*"))
    assert not server.diagnostics(main)
    server.notify("textDocument/didClose", {"textDocument": {"uri": parts.as_uri()}})
    assert server.diagnostics(main)
