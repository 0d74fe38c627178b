"""The spanlab kit for Python 3.9 and later. Your algorithm imports it; you need not change it.

The launcher asks one question on each line: "this node, in this state, gets this message". The kit rebuilds the node
from the state, calls your method, and replies with the new state and what was sent.
"""

from __future__ import annotations

import io
import json
import math
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from random import Random

MAX_DEPTH = 32  # of values within values
MAX_FRAMES = 10  # of a traceback
MAX_UNFINISHED = 65536  # characters of a printed line that wait for its end

_question: dict[str, Any] = {}
_sent: list[dict[str, Any]] = []


class Mistake(Exception):
    """A use of the kit that cannot work."""


class _Program:
    """What a node knows of the network. Every other attribute is one of its variables."""

    father: str | None = None

    @property
    def id(self) -> str:
        return str(_question["node"]["id"])

    @property
    def is_root(self) -> bool:
        return bool(_question["node"]["root"])

    @property
    def neighbors(self) -> tuple[str, ...]:
        """The neighbors' ids, in port order."""
        return tuple(_question["node"]["neighbors"])

    @property
    def weights(self) -> dict[str, float]:
        """The weight of the link to each neighbor."""
        return dict(zip(self.neighbors, _question["node"]["weights"]))


class Node(_Program):
    """An algorithm that sends messages. A message of kind ACK goes to `on_ack(self, sender, ...)`."""

    terminated: bool = False

    def start(self) -> None:
        """Runs once, at the root."""
        raise Mistake(f"{type(self).__name__} needs a method start(self), which runs at the root")

    def send(self, to: str | None, kind: str, /, **fields: object) -> None:
        """Sends a message to a neighbor. Its handler gets the fields as arguments, by name."""
        neighbors = _question["node"]["neighbors"]
        if _question["event"] == "init":
            raise Mistake("__init__ may not send; the first messages are sent by start")
        if to not in neighbors:
            raise Mistake(f"{self.id!r} cannot send to {to!r}: its neighbors are {neighbors}")
        if not isinstance(kind, str) or "kind" in fields:
            raise Mistake('a message has one kind, which is a string, as in self.send(to, "LAYER", layer=1)')
        message = {name: _encode(value, f"the field {name}") for name, value in fields.items()}
        _sent.append({"to": to, "message": {"kind": kind, **message}})


class Rule(_Program):
    """A self-stabilizing algorithm. Its variables are its register, which its neighbors read."""

    @property
    def bound(self) -> int:
        """The network has at most this many nodes."""
        return int(_question["node"]["bound"])

    @property
    def indexes(self) -> dict[str, int]:
        """For each neighbor that `compute` reads, the port at which that neighbor has this node."""
        return {each["from"]: each["index"] for each in _question.get("read", [])}

    def compute(self, registers: dict[str, Any]) -> None:
        """Sets this node's variables from those of the neighbors that it can hear, which come in port order."""
        raise Mistake(f"{type(self).__name__} needs a method compute(self, registers)")

    def arbitrary(self, random: Random) -> None:
        """Sets the variables to any values, drawn from `random`."""
        raise Mistake(f"--arbitrary needs a method arbitrary(self, random) in {type(self).__name__}")


# Values. What JSON lacks is written as an object with one key, such as {"$set": [1, 2]}.


def _order(value: Any) -> tuple[Any, ...]:
    """A key that sorts any mix of what a set can hold."""
    if isinstance(value, str):
        return (2, value)
    if isinstance(value, tuple):
        return (3, [_order(each) for each in value])
    if isinstance(value, frozenset):
        return (4, sorted(_order(each) for each in value))
    return (1, value) if isinstance(value, (int, float)) else (0,)


def _sorted(values: Iterable[Any]) -> list[Any]:
    items = list(values)
    return sorted(items, key=None if set(map(type, items)) <= {str} else _order)  # Ids need no key, which is faster.


class SortedSet(set[Any]):
    """What a stored set comes back as: a set whose order does not depend on hashes."""

    def __iter__(self) -> Iterator[Any]:
        return iter(_sorted(super().__iter__()))

    def __repr__(self) -> str:
        return "{" + repr(list(self))[1:-1] + "}" if self else "set()"

    def pop(self) -> Any:
        if not self:
            raise KeyError("pop from an empty set")
        least = next(iter(self))
        self.remove(least)
        return least


class SortedFrozenset(frozenset[Any]):
    """The same for a stored frozenset."""

    def __iter__(self) -> Iterator[Any]:
        return iter(_sorted(super().__iter__()))

    def __repr__(self) -> str:
        return "frozenset({" + repr(list(self))[1:-1] + "})" if self else "frozenset()"


def _keep_sorted(kind: type, method: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *sets: made if (made := method(*sets)) is NotImplemented else kind(made)


_METHODS = ("copy", "union", "intersection", "difference", "symmetric_difference")
_OPERATORS = ("__or__", "__ror__", "__and__", "__rand__", "__sub__", "__rsub__", "__xor__", "__rxor__")
for _name in _METHODS + _OPERATORS:
    setattr(SortedSet, _name, _keep_sorted(SortedSet, getattr(set, _name)))
    setattr(SortedFrozenset, _name, _keep_sorted(SortedFrozenset, getattr(frozenset, _name)))


def _encode(value: Any, where: str, depth: int = 0) -> Any:
    kind = type(value)  # Exactly: a subclass, such as a defaultdict, would come back as something else.
    if value is None or kind is str or kind is bool:
        return value
    if kind is int:
        return value if abs(value) < 2**63 else {"$int": str(value)}
    if kind is float:
        return value if math.isfinite(value) else {"$float": json.dumps(value)}
    if depth == MAX_DEPTH:
        raise Mistake(f"{where} cannot be stored: it holds itself, or is more than {MAX_DEPTH} levels deep")
    if kind is list or kind is tuple:
        items = [_encode(each, where, depth + 1) for each in value]
        return items if kind is list else {"$tuple": items}
    if kind in (set, SortedSet, frozenset, SortedFrozenset):
        items = [_encode(each, where, depth + 1) for each in (value if kind is SortedSet else _sorted(value))]
        return {"$set" if isinstance(value, set) else "$frozenset": items}
    if kind is dict:
        pairs = [[_encode(each, where, depth + 1) for each in (key, value[key])] for key in _sorted(value)]
        return dict(pairs) if all(type(key) is str and key[:1] != "$" for key in value) else {"$map": pairs}
    raise Mistake(
        f"{where} cannot be stored: it holds a value of type {kind.__name__}. "
        "Use None, booleans, numbers, strings, lists, tuples, sets and dicts"
    )


_TAGS: dict[str, Callable[[Any], Any]] = {
    "$int": int,
    "$float": float,
    "$tuple": tuple,
    "$set": SortedSet,
    "$frozenset": SortedFrozenset,
    "$map": dict,
}


def _decode(value: Any) -> Any:
    if type(value) is list:
        return [_decode(each) for each in value]
    if type(value) is not dict:
        return value
    tag = next(iter(value), "")
    return _TAGS[tag](_decode(value[tag])) if tag in _TAGS else {key: _decode(value[key]) for key in value}


def _save(variables: dict[str, Any]) -> dict[str, Any]:
    """The launcher reads `children` as a list and `layer` as a number or null. `$name` keeps what that would lose."""
    state = {name: _encode(value, f"self.{name}") for name, value in variables.items()}
    children = variables.get("children")
    if isinstance(children, set):
        state["children"] = state["children"]["$set"]
    elif isinstance(children, (list, tuple, frozenset)):
        state["$children"], state["children"] = state["children"], _encode(_sorted(children), "children")
    if variables.get("layer") == math.inf:
        state["$layer"], state["layer"] = state["layer"], None
    return state


def _load(state: dict[str, Any]) -> dict[str, Any]:
    variables = {name: _decode(state.get("$" + name, value)) for name, value in state.items() if name[:1] != "$"}
    if type(state.get("children")) is list and "$children" not in state:
        variables["children"] = SortedSet(variables["children"])
    return variables


# Steps.


def _first_values(algorithm: type) -> dict[str, Any]:
    """A node's own copy of each variable that is set in the body of the class. CONSTANTS stay where they are."""
    values = {name: getattr(algorithm, name) for name in dir(algorithm) if name[0] != "_" and not name.isupper()}
    return _load(_save({name: v for name, v in values.items() if not callable(v) and not hasattr(v, "__get__")}))


def _deliver(node: Node, sender: str, message: dict[str, Any]) -> None:
    kind = message["kind"]
    name = "on_" + re.sub(r"\W", "_", kind)
    handler = getattr(node, name.lower(), None) or getattr(node, name, None)
    if handler is None:
        raise Mistake(f"a message of kind {kind} came, but {type(node).__name__} has no method {name.lower()}")
    handler(sender, **{field: _decode(value) for field, value in message.items() if field != "kind"})


def _step(algorithm: type[Node | Rule]) -> dict[str, Any]:
    event = _question["event"]
    node = object.__new__(algorithm)
    if isinstance(node, Rule) and "bound" not in _question["node"]:
        raise Mistake(f"{algorithm.__name__} is a Rule: run it with --stabilizing")
    if "state" in _question:
        vars(node).update(_load(_question["state"]))
    else:
        vars(node).update(_first_values(algorithm))
        algorithm.__init__(node)
    if isinstance(node, Rule):
        if event == "compute":
            node.compute({each["from"]: SimpleNamespace(**_load(each["state"])) for each in _question["read"]})
        elif event == "arbitrary":
            from random import Random  # Here, since importing it slows every start.

            node.arbitrary(Random(_question["seed"]))
    elif event == "start":
        node.start()
    elif event == "message":
        _deliver(node, _question["from"], _question["message"])
    elif event != "init":
        raise Mistake(f"{algorithm.__name__} is a Node: run it without --stabilizing")
    return {"state": _save(vars(node)), **({"send": _sent} if _sent else {})}


def _explain(error: BaseException) -> str:
    """The traceback, without the frames of the kit and of Python's own library."""
    import traceback  # Here, since importing it slows every start.

    others = (__file__, os.path.dirname(os.__file__) + os.sep, "<")
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if not frame.filename.startswith(others)]
    lines = ["Traceback (most recent call last):"] if frames else []
    for frame in frames[-MAX_FRAMES:]:
        lines += [f'  File "{os.path.basename(frame.filename)}", line {frame.lineno}, in {frame.name}']
        lines += [f"    {frame.line}"]
    last = str(error) if isinstance(error, Mistake) else f"{type(error).__name__}: {error}".removesuffix(": ")
    return "\n".join([*lines, last]).encode(errors="replace").decode()


# Input and output.


class _Log(io.TextIOBase):
    """Stands in for standard output. It passes on whole lines only, and none that could be taken for a reply."""

    unfinished = ""

    def write(self, text: str) -> int:
        *lines, self.unfinished = (self.unfinished + text).split("\n")
        for line in lines:
            prefix = "printed: " if line.lstrip().startswith("{") and '"reply"' in line else ""
            _write((prefix + line).encode(errors="replace"))
        if len(self.unfinished) > MAX_UNFINISHED:
            self.end_line()
        return len(text)

    def end_line(self) -> None:
        if self.unfinished:
            self.write("\n")


def _write(line: bytes) -> None:
    _output.write(line + b"\n")
    _output.flush()


_output = sys.stdout.buffer
sys.stdout.flush()
sys.stdout = _log = _Log()  # On import, so that it also holds what is printed before `run`.
_to_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), sort_keys=True).encode


def _fix_hashes() -> None:
    """Starts this program anew with a fixed seed for the hashes of strings, and so one order for their sets.

    The launcher sets that seed, but a command such as `docker run` does not pass it on.
    """
    if not sys.flags.hash_randomization or sys.flags.ignore_environment or os.environ.get("PYTHONHASHSEED") == "0":
        return
    if not sys.executable or not os.path.exists(sys.argv[0]):  # It has no file, or has changed its folder.
        return
    words = sys.argv
    if sys.version_info >= (3, 10):
        words = sys.orig_argv[1:]
    elif (module := sys.modules["__main__"].__spec__) and module.name != "__main__":
        words = ["-m", module.name, *sys.argv[1:]]
    environment = {**os.environ, "PYTHONHASHSEED": "0"}
    if os.name == "nt":  # There a process cannot be replaced.
        import subprocess

        sys.exit(subprocess.call([sys.executable, *words], env=environment))
    os.execve(sys.executable, [sys.executable, *words], environment)


def run(algorithm: type[Node | Rule]) -> None:
    """Answers the launcher's questions with your class, until there are no more."""
    if not (isinstance(algorithm, type) and issubclass(algorithm, (Node, Rule))):
        sys.exit("run takes a class that extends Node or Rule: write run(Echo), and not run(Echo()).")
    if sys.stdin.isatty():
        sys.exit(f"The launcher runs this program: launcher run ring:5 --tree any --program 'python3 {sys.argv[0]}'")
    _fix_hashes()
    if isinstance(sys.stderr, io.TextIOWrapper):
        sys.stderr.reconfigure(encoding="utf-8", errors="replace")
    questions, sys.stdin = sys.stdin.buffer, io.StringIO()  # A call of input() must not take a question.
    for line in questions:
        _question.clear()
        _question.update(json.loads(line))
        _sent.clear()
        try:
            reply = _to_json({"reply": _question["step"], **_step(algorithm)}).encode()
        except (Exception, SystemExit) as error:  # noqa: BLE001 - whatever went wrong, the student is told.
            reply = _to_json({"reply": _question["step"], "error": _explain(error)}).encode()
        _log.end_line()
        _write(reply)
