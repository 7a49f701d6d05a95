"""Checks woven into a script as it is compiled. They leave its line numbers alone."""

import ast
import sys
from collections.abc import Awaitable
from types import CoroutineType, FrameType

from trundle._core.errors import MisuseError
from trundle._scripts.runtime.watchdog import Overrun


def unawaited(name: str) -> MisuseError:
    return MisuseError(f"{name}() does nothing without await. Write await before it, inside an async def such as run.")


def _refuse_awaitable(result: object) -> None:
    if isinstance(result, Awaitable):
        if isinstance(result, CoroutineType):
            result.close()
        raise unawaited(getattr(result, "__name__", type(result).__name__))


def _pass_on_overrun() -> None:
    if isinstance(sys.exception(), Overrun | KeyboardInterrupt | GeneratorExit):
        raise


# Dunder names, because Python leaves those unmangled inside classes.
GUARDS = {"__refuse_awaitable__": _refuse_awaitable, "__pass_on_overrun__": _pass_on_overrun}


class _Weaver(ast.NodeTransformer):
    def __init__(self, tree: ast.Module) -> None:
        aliases = (node for node in ast.walk(tree) if isinstance(node, ast.alias))
        self._imported = {(alias.asname or alias.name).partition(".")[0] for alias in aliases}

    def visit_Attribute(self, node: ast.Attribute) -> ast.Attribute:
        """A change to something imported, such as `math.pi = 3`, must stay this script's own."""
        self.generic_visit(node)
        root = node.value
        while isinstance(root, ast.Attribute):
            root = root.value
        if not isinstance(node.ctx, ast.Load) and isinstance(root, ast.Name) and root.id in self._imported:
            node.value = ast.copy_location(_call("__own_attribute__", node.value, ast.Constant(node.attr)), node)
        return node

    def visit_Call(self, node: ast.Call) -> ast.Call:
        """Clocks outside the `time` module get the same advice as those in it."""
        self.generic_visit(node)
        if isinstance(node.func, ast.Attribute) and node.func.attr in ("now", "utcnow", "get_ticks", "default_timer"):
            node.func = ast.copy_location(_call("__read_clock__", node.func), node)
        return node

    def visit_Expr(self, node: ast.Expr) -> ast.stmt:
        """A call whose result is thrown away must not be one that needed awaiting. Most give None, at no cost."""
        self.generic_visit(node)
        if not isinstance(node.value, ast.Call):
            return node
        check = ast.Expr(_call("__refuse_awaitable__", ast.Name("__result__", ast.Load())))
        forget = ast.Delete([ast.Name("__result__", ast.Del())])
        cases = [
            ast.match_case(ast.MatchSingleton(None), None, [ast.Pass()]),
            ast.match_case(ast.MatchAs(None, "__result__"), None, [check, forget]),
        ]
        return ast.copy_location(ast.Match(node.value, cases), node)

    def visit_ExceptHandler(self, node: ast.ExceptHandler) -> ast.ExceptHandler:
        """A bare `except:` in an endless loop must not swallow what is meant to stop it."""
        self.generic_visit(node)
        node.body.insert(0, ast.copy_location(ast.Expr(_call("__pass_on_overrun__")), node))
        return node


def _call(name: str, *arguments: ast.expr) -> ast.Call:
    return ast.Call(ast.Name(name, ast.Load()), list(arguments), [])


def with_guards(tree: ast.Module) -> ast.Module:
    _Weaver(tree).visit(tree)
    return ast.fix_missing_locations(tree)


def script_frame() -> FrameType | None:
    """The innermost frame of a script's own code, if a script is running."""
    frame: FrameType | None = sys._getframe()
    while frame and "__refuse_awaitable__" not in frame.f_builtins:
        frame = frame.f_back
    return frame
