"""What CPython makes of a text. Its trees take the form that `as-ast.ts` gives ours."""

import ast
import pathlib
import re
import sys
import unicodedata
import warnings
import zipfile

warnings.simplefilter("ignore")

# Fields that our tree does not keep.
DROPPED = {"ctx", "is_lazy", "kind", "simple", "str", "type_comment"}
# Nodes whose positions our tree does not keep.
UNPLACED = {ast.comprehension, ast.arguments, ast.withitem, ast.match_case}
FIELDS = {
    cls: [field for field in cls._fields if field not in DROPPED]
    for cls in vars(ast).values()
    if isinstance(cls, type) and issubclass(cls, ast.AST)
}
OPERATORS = {
    cls for base in (ast.operator, ast.unaryop, ast.boolop, ast.cmpop) for cls in base.__subclasses__()
}


def standard_library():
    if sys.platform != "emscripten":
        paths = pathlib.Path(ast.__file__).parent.rglob("*.py")
        return {str(path): path.read_text("utf-8") for path in paths if "site-packages" not in path.parts}
    with zipfile.ZipFile(next(path for path in sys.path if path.endswith(".zip"))) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist() if name.endswith(".py")}


def constant(value):
    if isinstance(value, str):
        return ["str", value]
    if isinstance(value, bytes):
        return ["bytes", value.decode("latin-1")]
    if type(value) is int:
        return ["int", format(value, "x")]
    if isinstance(value, (float, complex)):
        number = value.imag or value.real
        return [type(value).__name__, None if number == float("inf") else number]
    return "..." if value is ... else repr(value)


def tree(text):
    lines = re.findall(r"[^\r\n]*(?:\r\n?|\n|$)", text)
    starts = [0, 0]
    for line in lines:
        starts.append(starts[-1] + len(line.encode("utf-16-le")) // 2)
    wide = {number: line.encode() for number, line in enumerate(lines, 1) if not line.isascii()}

    def offset(line, column):
        if line in wide:
            column = len(wide[line][:column].decode().encode("utf-16-le")) // 2
        return starts[line] + column

    def part(node):
        if type(node) is ast.Constant:
            return node.value
        spec = node.format_spec and parts(node.format_spec)
        return [dump(node.value), chr(node.conversion) if node.conversion > 0 else "", spec]

    def parts(node):
        merged = []
        for item in map(part, getattr(node, "values", [node])):
            if type(item) is str and merged and type(merged[-1]) is str:
                merged[-1] += item
            elif item != "":
                merged.append(item)
        return merged

    def dump(node):
        cls = type(node)
        if cls is list:
            return [dump(item) for item in node]
        if cls not in FIELDS:
            return node
        if cls in OPERATORS:
            return cls.__name__
        result = [cls.__name__]
        if cls not in UNPLACED:
            result += offset(node.lineno, node.col_offset), offset(node.end_lineno, node.end_col_offset)
        if cls is ast.Name:
            result.append(node.id)
        elif cls is ast.Constant or cls is ast.MatchSingleton:
            result.append(constant(node.value))
        elif cls is ast.JoinedStr or cls is ast.TemplateStr:
            result.append(parts(node))
        else:
            result += [dump(getattr(node, field)) for field in FIELDS[cls]]
        if getattr(node, "is_lazy", False):
            result.append("lazy")
        return result

    return dump(ast.parse(text).body)


def character_named(name):
    try:
        return unicodedata.lookup(name)
    except KeyError:
        return None


def refusal(source):
    """Why CPython does not compile the source, or None if it does."""
    try:
        compile(source, "<test>", "exec", dont_inherit=True)
    except (SyntaxError, ValueError) as error:
        return str(error)
    return None


def encode(text, codec):
    return list(text.encode(codec))


def refusal_of_bytes(values):
    return refusal(bytes(values))
