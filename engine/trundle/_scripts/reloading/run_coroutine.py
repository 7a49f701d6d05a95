"""A script's `run` while it is under way."""

import ast
from collections.abc import Coroutine, Iterator
from types import CodeType, CoroutineType, FrameType, GeneratorType

from trundle._scripts.faults import foreign_await
from trundle._scripts.waiting import NEXT_TICK

Trees = dict[str, ast.Module]
_PLACED = (ast.stmt, ast.expr)
_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)


class RunCoroutine:
    def __init__(self, coroutine: Coroutine[object, None, object], trees: Trees) -> None:
        self._coroutine = coroutine
        self._name = (coroutine.cr_code.co_filename, coroutine.cr_code.co_qualname)  # type: ignore[attr-defined]
        self._trees = trees
        self._moved: dict[CodeType, dict[int, int]] = {}
        self._is_over = False
        self.has_failed = False

    def resume(self) -> None:
        if self._is_over:
            return
        try:
            if self._coroutine.send(None) is not NEXT_TICK:
                self._coroutine.throw(foreign_await())
        except StopIteration:
            self._is_over = True
        except BaseException:
            self.has_failed = True
            raise

    def close(self) -> None:
        """Runs its `finally` blocks."""
        self._coroutine.close()

    def interrupt(self) -> None:
        """At the end of the run."""
        self.close()

    def frames(self) -> Iterator[FrameType]:
        """The functions that are waiting, outermost first."""
        link: object = self._coroutine
        while isinstance(link, CoroutineType | GeneratorType):
            if isinstance(link, CoroutineType):
                frame, link = link.cr_frame, link.cr_await
            else:
                frame, link = link.gi_frame, link.gi_yieldfrom
            if frame is None:
                return
            yield frame

    def follow(self, trees: Trees) -> bool:
        """Takes note of a reload. False if it changed a function that is under way, which cannot then go on."""
        codes = [frame.f_code for frame in self.frames() if frame.f_code.co_filename in self._trees]
        pairs = {}
        for name in (self._name, *((code.co_filename, code.co_qualname) for code in codes)):
            old, new = _definition(self._trees, *name), _definition(trees, *name)
            if (old and ast.dump(old)) != (new and ast.dump(new)):
                return False
            if old and new:
                nodes = zip(ast.walk(old), ast.walk(new), strict=True)
                pairs[name] = {
                    a.lineno: b.lineno for a, b in nodes if isinstance(a, _PLACED) and isinstance(b, _PLACED)
                }
        for code in codes:
            lines = pairs.get((code.co_filename, code.co_qualname), {})
            so_far = self._moved.get(code)
            moved = lines if so_far is None else {first: lines.get(last, last) for first, last in so_far.items()}
            self._moved.update(dict.fromkeys(_with_nested(code), moved))
        self._trees = trees
        return True

    def current_line(self, code: CodeType, line: int) -> int:
        return self._moved.get(code, {}).get(line, line)


def _definition(trees: Trees, file: str, qualified_name: str) -> ast.AST | None:
    found: ast.Module | ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef | None = trees.get(file)
    for name in qualified_name.replace(".<locals>", "").split("."):
        inner = (node for node in reversed(found.body if found else []) if isinstance(node, _DEFINITIONS))
        found = next((node for node in inner if node.name == name), None)
    return found


def _with_nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _with_nested(constant)
