"""Packages of tests: fixtures in classes, modules and `conftest.py`, their scopes, `parametrize` and patches."""

import contextlib
import io
import sys
from dataclasses import dataclass, field
from pathlib import Path

import pytest
from dice import Dice, block, call, indented

BATCH = 50
OPTIONS = [
    *["--tb=no", "--assert=plain", "--capture=no", "--continue-on-collection-errors", "--disable-plugin-autoload"],
    *(f"-pno:{name}" for name in ["cacheprovider", "unraisableexception", "threadexception", "faulthandler"]),
]
SCOPES = ["function", "class", "module", "package", "session"]

# By annotation: a value, and an attribute that only this type has.
VALUES = {
    "int": ("3", "bit_length()"),
    "str": ('"text"', "upper()"),
    "list[int]": ("[1, 2]", "copy().sort()"),
    "dict[str, int]": ('{"a": 1}', "keys()"),
    "shop.Basket": ("shop.Basket()", "total()"),
}
BUILT_IN = {
    "tmp_path": "is_dir()",
    "capsys": "readouterr()",
    "caplog": "records",
    "recwarn": "list",
    "request": "fixturenames",
    "pytestconfig": "rootpath",
    "tmp_path_factory": "getbasetemp()",
}
SHOP = [
    "import colorsys",
    "LIMIT = 3",
    *block("def charge(amount)", ["return colorsys.rgb_to_hsv(amount, 0, 0)"]),
    *block(
        "class Basket",
        ["currency = 'EUR'", *block("def __init__(self)", ["self.items = []"]), "def total(self): return 0"],
    ),
]
HEADER = ["import pytest", "from unittest import mock"]


@dataclass
class Fixture:
    word: str
    annotation: str
    scope: int
    needs: list["Fixture"] = field(default_factory=list)
    is_needed: bool = False


class Package:
    """Names end in the seed, since the programs are checked as one project, and must not supply each other."""

    def __init__(self, dice: Dice, seed: int) -> None:
        self.dice = dice
        self.name = f"program_{seed}"
        self.suffix = f"_{seed}"
        self.words = dice.names()
        self.tests = 0
        self.outer: list[Fixture] = []

    def request(self, word: str, probability: float = 0.012) -> str:
        return self.dice.spelt(word, probability) + self.suffix

    def use(self, name: str, attribute: str) -> str:
        word = attribute.partition("(")[0]
        return f"{name}.{self.dice.spelt(word, 0.008)}{attribute[len(word) :]}"

    def parameter(self, fixture: Fixture) -> tuple[str, str]:
        """The parameter, and a statement that uses it."""
        name, annotation = self.request(fixture.word), fixture.annotation
        if not self.dice.chance(0.4):
            return name, self.use(name, VALUES[annotation][1])
        if self.dice.errs(0.03):
            annotation = self.dice.choice([other for other in VALUES if other != annotation])
        return f"{name}: {annotation}", self.use(name, VALUES[annotation][1])

    def fixture(self, visible: list[Fixture], receiver: str = "") -> list[str]:
        dice = self.dice
        scope = dice.choice([0, 0, 0, 1, 2, 3, 4]) if not receiver else 0
        suitable = visible if dice.errs(0.03) else [one for one in visible if one.scope >= scope]
        made = Fixture(self.words.pop(), dice.choice(list(VALUES)), scope, dice.some(suitable, 0.3))
        unused = [one for one in self.outer if one in visible and not one.is_needed]
        if unused and dice.chance(0.15):
            hidden = dice.choice(unused)
            made = Fixture(hidden.word, made.annotation, min(scope, hidden.scope), [hidden])
            visible.remove(hidden)
        for one in made.needs:
            one.is_needed = True
        options = [f'scope="{SCOPES[made.scope]}"'] if made.scope else []
        name = made.word + self.suffix
        if dice.chance(0.15):
            options.append(f'name="{name}"')
            name = f"make_{name}"
        options += dice.some(["autouse=True", "params=[1, 2]"], 0.07)
        parameters = [self.parameter(one) for one in made.needs]
        value = VALUES[made.annotation][0]
        if dice.chance(0.3):
            result, body = f"Iterator[{made.annotation}]", [f"yield {value}"] * (2 if made.scope == 0 and dice.errs(0.02) else 1)
        else:
            result, body = made.annotation, dice.choice([[f"return {value}"], [f"made = {value}", "return made"]])
        header = f"def {call(name, receiver, *(one for one, _ in parameters))}"
        header += f" -> {result}" if dice.chance(0.5) else ""
        visible.append(made)
        decorator = call("pytest.fixture", *options) if options or dice.chance(0.2) else "pytest.fixture"
        return [f"@{decorator}", *block(header, [*(use for _, use in parameters), *body])]

    def parametrize(self, parameters: list[str], body: list[str]) -> str:
        dice = self.dice
        columns = {self.words.pop() + self.suffix: dice.choice(list(VALUES)) for _ in range(dice.randint(1, 2))}
        annotated = dice.some(columns, 0.5)
        for name, annotation in columns.items():
            default = " = None" if dice.errs(0.01) else ""
            parameters.append(f"{name}: {annotation}{default}" if name in annotated else name)
            body.append(self.use(name, VALUES[annotation][1]))
        names = [self.request(name.removesuffix(self.suffix), 0.03) for name in columns]
        is_text = dice.chance(0.7)
        rows = []
        for _ in range(dice.randint(1, 3)):
            kinds = [dice.choice(list(VALUES)) if dice.errs(0.015) else kind for kind in columns.values()]
            values = [VALUES[kind][0] for kind in kinds]
            is_bare = len(names) == 1 and is_text
            if not is_bare and dice.errs(0.02):
                values = dice.choice([values[:-1], [*values, "0"]])
            plain = values[0] if is_bare else f"({''.join(f'{value}, ' for value in values)})"
            rows.append(call("pytest.param", *values, 'id="row"' if not rows else "") if dice.chance(0.2) else plain)
        ids = [f"case {index}" for index in range(len(rows) + dice.errs(0.02))]
        written = repr(dice.choice([",", ", "]).join(names) if is_text else names)
        options = [f"ids={ids}"] if dice.chance(0.2) else []
        return "@" + call("pytest.mark.parametrize", written, f"[{', '.join(rows)}]", *options)

    def target(self) -> tuple[str, str]:
        """An owner as the tests spell it, and one of its attributes."""
        choices = [("shop", "charge"), ("shop", "LIMIT"), ("shop.colorsys", "rgb_to_hsv"), ("shop.Basket", "currency")]
        owner, name = ("shop.Basket", "items") if self.dice.errs(0.02) else self.dice.choice(choices)
        return owner, self.dice.spelt(name, 0.06)

    def patch(self, *options: str) -> str:
        owner, name = self.target()
        if self.dice.chance(0.5):
            return call("mock.patch", f'"{self.name}.{owner}.{name}"', *options)
        return call("mock.patch.object", owner, f'"{name}"', *options)

    def test(self, visible: list[Fixture], unseen: list[Fixture], receiver: str = "", everything: bool = False):
        dice = self.dice
        wanted = list(visible) if everything else dice.some(visible, 0.35)
        wanted += [dice.choice(unseen)] if unseen and dice.errs(0.06) else []
        decorators, mocks, parameters, body = [], [], [], []
        for fixture in wanted:
            if dice.chance(0.1):
                decorators.append(f'@pytest.mark.usefixtures("{self.request(fixture.word, 0.05)}")')
            else:
                parameter, use = self.parameter(fixture)
                parameters.append(parameter)
                body.append(use)
        for name in dice.some(BUILT_IN, 0.08):
            parameters.append(dice.spelt(name, 0.02))
            body.append(self.use(parameters[-1], BUILT_IN[name]))
        plain = [one for one in wanted if not one.needs]
        if "request" in parameters and plain:
            body.append(f'request.getfixturevalue("{self.request(dice.choice(plain).word, 0.1)}")')
        if dice.chance(0.15):
            owner, name = self.target()
            parameters.append("monkeypatch")
            spellings = [f'{owner}, "{name}"', f'"{self.name}.{owner}.{name}"']
            body.append(f"monkeypatch.setattr({dice.choice(spellings)}, mock.Mock())")
        if dice.chance(0.1):
            body += block(f"with {self.patch(*dice.some(['create=True'], 0.2))}", [])
        for index in range(dice.choice([0, 0, 0, 1, 2])):
            has_new = dice.chance(0.25)
            decorators.append(f"@{self.patch('new=mock.Mock()' if has_new else '')}")
            if has_new == dice.errs(0.04):
                mocks.append(f"replaced_{index}")
        if dice.chance(0.35) and len(self.words) > 6:
            decorators += [self.parametrize(parameters, body)] * (2 if dice.errs(0.01) else 1)
        dice.shuffle(decorators)
        parameters.sort(key=lambda one: "=" in one)
        self.tests += 1
        return [*decorators, *block(f"def {call(f'test_{self.tests}', receiver, *mocks, *parameters)}", body)]

    def fixtures(self, visible: list[Fixture], most: int, receiver: str = "") -> list[str]:
        """Those of one more module or class, which may override what is visible."""
        self.outer = list(visible)
        return [line for _ in range(self.dice.randint(1, most)) for line in self.fixture(visible, receiver)]


def program(dice: Dice, seed: int) -> dict[str, list[str]]:
    package, visible = Package(dice, seed), []
    header = [*HEADER, "from collections.abc import Iterator", f"from {package.name} import shop"]
    files = {"__init__.py": [], "shop.py": SHOP, "inner/__init__.py": []}
    tests = [*header]
    if dice.chance(0.7):
        files["conftest.py"] = header + package.fixtures(visible, 2)
    if dice.chance(0.3):
        files["inner/conftest.py"] = header + package.fixtures(visible, 2)
    if dice.chance(0.2):
        files["shared.py"] = header + package.fixtures(visible, 1)
        tests.append(f"from {package.name}.shared import *")
    own = package.fixtures(visible, 2)
    tests += own
    unseen = []
    if dice.chance(0.4):
        inside = list(visible)
        body = package.fixtures(inside, 1, "self")
        tests += ["class TestGroup:", *indented([*body, *package.test(inside, [], "self", everything=True)])]
        unseen = [one for one in inside if all(one.word != other.word for other in visible)]
    tests += package.test(visible, unseen, everything=True) + package.test(visible, unseen)
    if dice.errs(0.03):
        name = next(line for line in own if line.startswith("def ")).removeprefix("def ").partition("(")[0]
        tests += block("def test_called()", [f"{name}()"])
    return {**files, "inner/test_shop.py": tests}


class Failures(dict):
    __hash__ = object.__hash__

    def pytest_collectreport(self, report) -> None:
        if report.failed:
            self.setdefault(report.nodeid.partition("/")[0], " ".join(report.longreprtext.split())[-160:])

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, item, call):
        """pytest's own report would parse the source of each frame."""
        if call.excinfo:
            self.setdefault(item.nodeid.partition("/")[0], call.excinfo.exconly()[:160])
            call.excinfo = None


def outcomes(folder: Path, names: list[str]) -> dict[str, str | None]:
    """pytest slows down with each `conftest.py` that it knows, so it is given a few at a time."""
    (folder / "pytest.ini").write_text("")
    failures = Failures()
    for start in range(0, len(names), BATCH):
        batch = names[start : start + BATCH]
        with contextlib.redirect_stdout(io.StringIO()):
            status = pytest.main([*OPTIONS, *(str(folder / name) for name in batch)], plugins=[failures])
        if status not in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED):
            sys.exit(f"pytest ended with {status!r} for {batch[0]} to {batch[-1]}")
    return {name: failures.get(name) for name in names}
