"""Write the stub that editors and type checkers read: ``python docs/write_stub.py``.

It has the names of ``pyjps/_public.py``. A function that takes ``**options`` is written out with
each option as a parameter, since not every editor completes the keys of a ``TypedDict``.
"""

import ast
import functools
import importlib
import importlib.util
import inspect
import textwrap
from pathlib import Path

import pyjps

STUB = Path(pyjps.__file__).with_suffix(".pyi")
HEADING = "# Written by docs/write_stub.py. To add a public name, list it in _public.py."


@functools.cache
def statements(module):
    return ast.parse(inspect.getsource(importlib.import_module(module))).body


def definition(module, name):
    """The module that defines a name, its name there, and its statement if that module is ours."""
    for node in statements(module) if module.startswith("pyjps") else ():
        if isinstance(node, ast.ImportFrom):
            for alias in node.names:
                if (alias.asname or alias.name) == name:
                    package = importlib.import_module(module).__package__
                    source = "." * node.level + (node.module or "")
                    return definition(importlib.util.resolve_name(source, package), alias.name)
        elif name in defined_by(node):
            return module, name, node
    return module, name, None


def defined_by(node):
    if isinstance(node, ast.Assign):
        return map(ast.unparse, node.targets)
    if isinstance(node, ast.AnnAssign):
        return [ast.unparse(node.target)]
    return [node.name] if isinstance(node, ast.ClassDef) else []


class Stub:
    def __init__(self):
        self.imports = {"overload": ("typing", "overload")}

    def imported(self, module, name):
        """The name by which the stub knows it."""
        local = name
        while self.imports.setdefault(local, (module, name)) != (module, name):
            local += "_"
        return local

    def hint(self, module, node):
        """An annotation's text, without what ``Annotated`` adds to it."""
        if isinstance(node, ast.Name) and node.id in vars(importlib.import_module(module)):
            source, name, statement = definition(module, node.id)
            if ast.unparse(getattr(statement, "value", node)).startswith("Annotated["):
                return self.hint(source, statement.value)
            return self.imported(source, name)
        if isinstance(node, ast.Attribute):
            value = eval(ast.unparse(node.value), vars(importlib.import_module(module)))
            return self.imported(value.__name__, node.attr)
        if isinstance(node, ast.BinOp):
            return f"{self.hint(module, node.left)} | {self.hint(module, node.right)}"
        if isinstance(node, ast.Subscript):
            if ast.unparse(node.value) == "Annotated":
                return self.hint(module, node.slice.elts[0])
            return f"{self.hint(module, node.value)}[{self.hint(module, node.slice)}]"
        if isinstance(node, ast.Tuple | ast.List):
            items = ", ".join(self.hint(module, item) for item in node.elts)
            return f"[{items}]" if isinstance(node, ast.List) else items
        return ast.unparse(node)

    def keys(self, module, name):
        """The hint of each key of a ``TypedDict``."""
        module, _, group = definition(module, name)
        hints = {}
        for base in group.bases if group else ():
            hints |= self.keys(module, base.id)
        for node in group.body if group else ():
            if isinstance(node, ast.AnnAssign):
                hints[node.target.id] = self.hint(module, node.annotation)
        return hints

    def function(self, module, node, defaults):
        def parameter(name, hint, has_default):
            return f"{name}: {hint}" + (f" = {defaults[name].default!r}" if has_default else "")

        given = node.args
        required = len(given.args) - len(given.defaults)
        parameters = [
            parameter(one.arg, self.hint(module, one.annotation), place >= required)
            for place, one in enumerate(given.args)
        ]
        parameters.append("*")
        for one, default in zip(given.kwonlyargs, given.kw_defaults, strict=True):
            parameters.append(parameter(one.arg, self.hint(module, one.annotation), default))
        for name, hint in self.keys(module, given.kwarg.annotation.slice.id).items():
            parameters.append(parameter(name, hint, True))
        return (
            f"def {node.name}(\n{wrapped(parameters)}\n) -> {self.hint(module, node.returns)}: ..."
        )


def wrapped(items):
    """Separated by commas, on indented lines that break only between them."""
    text = ", ".join(item.replace(" ", "\0") for item in items)
    lines = textwrap.fill(text, 96, break_long_words=False, break_on_hyphens=False)
    return textwrap.indent(lines, "    ").replace("\0", " ")


def stub_text():
    stub, functions, others = Stub(), [], []
    for name in pyjps.__all__:
        value = getattr(pyjps, name)
        module = "pyjps" if inspect.ismodule(value) else value.__module__
        nodes = [node for node in statements(module) if getattr(node, "name", "") == name]
        if not inspect.isfunction(value) or not nodes[-1].args.kwarg:
            others.append(stub.imported(module, name))
            continue
        stub.imports[name] = None
        defaults = inspect.signature(value).parameters
        overloads = [f"@overload\n{stub.function(module, node, defaults)}" for node in nodes[:-1]]
        functions += overloads or [stub.function(module, nodes[0], defaults)]
    assert set(others) <= set(pyjps.__all__), "a type in a signature has a public name's name"
    by_module = {}
    for local, (module, name) in sorted(item for item in stub.imports.items() if item[1]):
        by_module.setdefault(module, []).append(name if local == name else f"{name} as {local}")
    imports = [f"from {m} import {', '.join(names)}" for m, names in sorted(by_module.items())]
    public = f"__version__: str\n__all__ = [\n{wrapped(map(repr, pyjps.__all__))}\n]"
    return "\n\n".join([HEADING, "\n".join(imports), public, "\n".join(functions)]) + "\n"


if __name__ == "__main__":
    STUB.write_text(stub_text(), "utf-8")
