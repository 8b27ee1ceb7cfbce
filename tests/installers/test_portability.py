"""The source assumes nothing that only POSIX has, and no default encoding. Tests count too."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PRODUCT = [ROOT / "run.py", *(p for top in ("core", "desktop") for p in (ROOT / top).rglob("*.py"))]
TESTS = [p for p in (ROOT / "tests").rglob("*.py") if "benchmarks" not in p.parts]

POSIX_MODULES = {"fcntl", "grp", "posix", "pty", "pwd", "resource", "syslog", "termios", "tty"}
POSIX_NAMES = re.compile(
    r"os\.(fork\w*|exec\w+|nice|mkfifo|killpg|get[ep]?[ug]id|set[sug]id|uname|chown|sched_\w+"
    r"|statvfs|wait\w*|O_NONBLOCK|O_DIRECTORY)"
    r"|signal\.(alarm|setitimer|pause|pthread_\w+|SIG(?!INT$|TERM$|_)\w+)|socket\.AF_UNIX"
)
POSIX_PATH = re.compile(r"~/|/(bin|dev|etc|home|opt|proc|tmp|usr|var)(/|$)")
# Code under a condition or a mark that names the system may do as it likes.
ASKS_SYSTEM = re.compile(r"sys\.platform|os\.name|hasattr\(os|POSIX_ONLY")
# Windows has no such flags, and raises for them.
GLIBC_FORMAT = re.compile(r"%-[dHIjmMS]")
# Parsing every file would take seconds, so only those with one of these words are parsed.
SUSPECTS = (
    *(f"{verb} {module}" for verb in ("import", "from") for module in POSIX_MODULES),
    *(f'"/{top}' for top in ("bin", "dev", "etc", "home", "opt", "proc", "tmp", "usr", "var")),
    *("os.", "signal.", "socket.", "fork", "preexec_fn", "~/", "%-"),
)
TEXT_SUSPECTS = ("read_text(", "write_text(", "open(", "TextIOWrapper(", "subprocess")


def assumptions(node, *, encodings):
    """Each line that would work differently on Windows, with the reason."""
    conditions = [node.test] if isinstance(node, ast.If | ast.IfExp) else []
    conditions += getattr(node, "decorator_list", [])
    if any(ASKS_SYSTEM.search(ast.unparse(condition)) for condition in conditions):
        return
    if reason := posix(node) or (encodings and isinstance(node, ast.Call) and unencoded(node)):
        yield node.lineno, reason
    for child in ast.iter_child_nodes(node):
        yield from assumptions(child, encodings=encodings)


def posix(node):
    match node:
        case ast.Import(names) if any(alias.name in POSIX_MODULES for alias in names):
            return "module"
        case ast.ImportFrom(module) if module in POSIX_MODULES:
            return "module"
        case ast.Attribute(ast.Name(owner), name) if POSIX_NAMES.fullmatch(f"{owner}.{name}"):
            return "call or signal"
        case ast.Constant(str(text)) if POSIX_PATH.match(text) or GLIBC_FORMAT.search(text):
            return "path or format"
        case ast.Constant("fork") | ast.keyword("preexec_fn"):
            return "fork"
    return None


def unencoded(call):
    keywords = {keyword.arg for keyword in call.keywords}
    name = getattr(call.func, "attr", getattr(call.func, "id", ""))
    modes = [arg.value for arg in call.args if isinstance(arg, ast.Constant)]
    in_text_mode = any(re.fullmatch(r"[rwax]t?\+?", str(mode)) for mode in modes)
    bare = isinstance(call.func, ast.Name) and not modes
    lacks = {
        "read_text": len(call.args) < 1,
        "write_text": len(call.args) < 2,
        "open": in_text_mode or bare or not call.args,
        "TextIOWrapper": len(call.args) < 2,
    }.get(name, "text" in keywords and name in ("run", "Popen", "check_output"))
    return "encoding" if lacks and "encoding" not in keywords else None


def found_in(paths, *, encodings):
    words = SUSPECTS + TEXT_SUSPECTS if encodings else SUSPECTS
    sources = {path: path.read_text("utf-8") for path in paths if path != Path(__file__)}
    return [
        f"{path.relative_to(ROOT)}:{line}: {reason}"
        for path, source in sources.items()
        if any(word in source for word in words)
        for line, reason in assumptions(ast.parse(source), encodings=encodings)
    ]


def test_the_product_assumes_no_posix_and_no_encoding():
    assert found_in(PRODUCT, encodings=True) == []


def test_the_tests_assume_no_posix():
    # They may write ASCII in any encoding.
    assert found_in(TESTS, encodings=False) == []


@pytest.mark.parametrize(
    "line",
    [
        "import fcntl",
        "os.fork()",
        "signal.SIGALRM",
        'Path("/tmp/plan")',
        "get_context('fork')",
        "path.read_text()",
        "path.write_text(words)",
        "path.open('w')",
        "open(path)",
        "subprocess.run(command, text=True)",
    ],
)
def test_an_assumption_is_noticed(line):
    assert any(word in line for word in SUSPECTS + TEXT_SUSPECTS)
    assert list(assumptions(ast.parse(line), encodings=True))


def test_file_names_suit_windows():
    folders = "core", "desktop", "docs", "packaging", "resources", "tests"
    names = [p.relative_to(ROOT).as_posix() for top in folders for p in (ROOT / top).rglob("*")]
    forbidden = re.compile(r'[<>:"|?*\\]|[. ]$|/(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.IGNORECASE)
    assert list(filter(forbidden.search, names)) == []
    assert len({name.lower() for name in names}) == len(names)
