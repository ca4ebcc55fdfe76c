"""FastAPI routes: paths, the markers and types of parameters, dependencies and responses. Each route is requested once."""

import asyncio
import contextlib
import json
import re

from dice import Dice, block, call

SCALARS = ["int", "str", "float", "Colour", "int | None", "Literal['1']"]
# By annotation: a value, and an attribute that only this type has.
PROVIDED = {"int": ("3", "bit_length()"), "str": ('"a"', "upper()"), "Ledger": ("Ledger()", "balance()")}
RESULTS = {
    "int": "1",
    "Item": "Item()",
    "list[Item]": "[Item()]",
    "dict[str, int]": "{}",
    "Item | None": "None",
    "Point": "Point()",
    "Response": "Response()",
    "JSONResponse": "JSONResponse({})",
    "None": "None",
}
REFUSED_RESULTS = {"Ledger": "Ledger()", "list[Ledger]": "[]", "Response | Item": "Item()", "Ledger | None": "None"}
HEADER = """
import enum
from collections.abc import AsyncIterator, Iterator
from dataclasses import dataclass
from typing import Annotated, Literal
from fastapi import APIRouter, BackgroundTasks, Body, Cookie, Depends, FastAPI, Header, Path, Query, Request, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel
class Colour(enum.Enum):
    RED = "1"
class Item(BaseModel):
    size: int = 0
@dataclass
class Point:
    x: int = 0
class Ledger:
    def balance(self) -> int:
        return 0
app = FastAPI()
""".splitlines()


class Application:
    def __init__(self, dice: Dice) -> None:
        self.dice = dice
        self.names = dice.names()
        self.lines = list(HEADER)
        self.providers: list[tuple[str, str]] = []

    def marked(self, name: str, annotation: str, marker: str, default: str = "", *options: str) -> str:
        dice = self.dice
        if dice.errs(0.015):
            return f"{name}: Annotated[{annotation}, {call(marker, *options)}] = {marker}()"
        if dice.chance(0.4):
            return f"{name}: {annotation} = {call(marker, default, *options)}"
        if default and dice.errs(0.06):
            return f"{name}: Annotated[{annotation}, {call(marker, default, *options)}]"
        written = f"Annotated[{annotation}, {call(marker, *options)}]"
        if dice.chance(0.2):
            self.lines.append(f"{name.title()} = {written}")
            written = name.title()
        return f"{name}: {written}" + (f" = {default}" if default else "")

    def path_parameter(self, name: str) -> str:
        dice = self.dice
        name = dice.spelt(name, 0.04)
        annotation = dice.choice(["list[int]", "Item", "Ledger", "dict"] if dice.errs(0.03) else SCALARS)
        if dice.chance(0.6):
            return f"{name}: {annotation}" if dice.chance(0.9) else name
        marker = dice.choice(["Query", "Header", "Body"]) if dice.errs(0.05) else "Path"
        default = "None" if dice.errs(0.04) else ""
        return self.marked(name, annotation, marker, default, *dice.some(['title="Key"'], 0.3))

    def other_parameter(self, body: list[str]) -> str:
        dice, name = self.dice, self.names.pop()
        kind = dice.choice(["plain", "marked", "marked", "supplied", "dependency", "dependency"])
        if kind == "supplied":
            annotation = dice.choice(["Request", "Response", "BackgroundTasks"])
            if dice.errs(0.05):
                return dice.choice([f"{name}: {annotation} | None = None", f"{name}: {annotation} = Query()"])
            return f"{name}: {annotation}"
        if kind == "dependency" and self.providers:
            return self.dependent(name, body)
        if kind == "marked":
            marker = dice.choice(["Query", "Query", "Header", "Cookie"])
            annotation = dice.choice(["int", "str", "list[int]" if marker == "Query" else "float"])
            if dice.errs(0.04):
                annotation = dice.choice(["Ledger", "dict[str, int]", "list[Item]"] if marker == "Query" else ["Ledger"])
            options = dice.some(['alias="key"', 'description="A value"', "deprecated=True"], 0.2)
            return self.marked(name, f"{annotation} | None", marker, "None", *options)
        refused = ["Ledger", "list[Ledger]", "dict[str, Ledger]"]
        annotation = dice.choice(refused if dice.errs(0.05) else ["int", "str", "Colour", "Item", "Point", "list[int]"])
        return f"{name}: {annotation} | None = None"

    def dependent(self, name: str, body: list[str]) -> str:
        dice = self.dice
        provider, annotation = dice.choice(self.providers)
        if dice.errs(0.06):
            annotation = dice.choice([other for other in PROVIDED if other != annotation])
        body.append(f"{name}.{PROVIDED[annotation][1]}")
        if annotation == "Ledger" and dice.chance(0.2):
            return self.marked(name, annotation, "Depends", "", dice.choice(["", "Ledger"]))
        return self.marked(name, annotation, "Depends", "", f"{provider}()" if dice.errs(0.04) else provider)

    def header(self, name: str, parameters: list[str], body: list[str], most: int) -> str:
        parameters = [*parameters, *(self.other_parameter(body) for _ in range(self.dice.randint(0, most)))]
        # FastAPI fills only one parameter of each class that it supplies.
        unique = {one.partition(": ")[2] if re.search(r": [RB]\w+$", one) else one: one for one in parameters}
        return f"def {call(name, '*' if parameters else '', *unique.values())}"

    def provider(self, parameters: list[str]) -> str:
        dice, body = self.dice, []
        name, annotation = f"get_{self.names.pop()}", dice.choice(list(PROVIDED))
        is_async, yields = dice.chance(0.4), dice.chance(0.3)
        header = "async " * is_async + self.header(name, parameters, body, 2)
        result = f"{'Async' * is_async}Iterator[{annotation}]" if yields else annotation
        header += f" -> {result}" if dice.chance(0.7) else ""
        self.lines += block(header, [*body, f"{'yield' if yields else 'return'} {PROVIDED[annotation][0]}"])
        if not parameters:
            self.providers.append((name, annotation))
        return name

    def route(self, owner: str, inherited: list[str]) -> None:
        dice, body, options = self.dice, [], []
        keys = [self.names.pop() for _ in range(dice.randint(0, 2))]
        path = f"/{self.names.pop()}" + "".join(f"/{{{key}}}" for key in keys + keys[: dice.errs(0.01)])
        parameters = [self.path_parameter(key) for key in inherited + keys]
        if parameters and dice.chance(0.2):
            options.append(f"dependencies=[Depends({self.provider([parameters.pop()])})]")
        if parameters and dice.errs(0.03):
            parameters.pop()
        result, value = dice.choice(list((REFUSED_RESULTS if dice.errs(0.06) else RESULTS).items()))
        if dice.chance(0.1):
            options.append("response_model=None")
        elif dice.chance(0.1) and result != "None":
            options.append(f"response_model={'Ledger' if dice.errs(0.2) else 'Item | None'}")
            result, value = "Item", "Item()"
        if dice.chance(0.15):
            options.append(f"status_code={204 if result == 'None' or dice.errs(0.2) else 201}")
        header = "async " * dice.chance(0.8) + self.header(f"show_{len(self.lines)}", parameters, body, 3)
        header += f" -> {result}" if dice.chance(0.7) or result in REFUSED_RESULTS else ""
        decorator = call(f"{owner}.{dice.choice(['get', 'post', 'put', 'delete'])}", f'"{path}"', *options)
        self.lines += [f"@{decorator}", *block(header, [*body, f"return {value}"])]


def program(dice: Dice, seed: int) -> list[str]:
    application = Application(dice)
    for _ in range(dice.randint(0, 2)):
        application.provider([])
    listed = ", ".join(f"Depends({name})" for name, _ in application.providers)
    application.lines += [f'@app.get("/all", dependencies=[{listed}])', "async def use_all(): ..."]
    if dice.chance(0.7):
        application.route("app", [])
        return [*application.lines, "ROUTES = app.routes[-2:]"]
    inherited = dice.some(["tenant"], 0.3)
    prefix = "/shop" + "".join(f"/{{{key}}}" for key in inherited) + "/" * dice.errs(0.04)
    application.lines.append(f'router = APIRouter(prefix="{prefix}")')
    application.route("router", inherited)
    return [*application.lines, "ROUTES = [app.routes[-1], *router.routes]", "app.include_router(router)"]


def takes(dependant, name: str) -> bool:
    """A function that is given the request may read any part of the path from it."""
    is_own = dependant.request_param_name or any(field.alias == name for field in dependant.path_params)
    return bool(is_own) or any(takes(inner, name) for inner in dependant.dependencies)


async def request(app, route) -> None:
    async def receive():
        return {"type": "http.request", "body": b""}

    async def send(message):
        replies.append(message)

    replies = []
    path = re.sub(r"\{\w+}", "1", route.path)
    scope = {"type": "http", "method": min(route.methods), "path": path, "query_string": b"", "headers": []}
    await app(scope, receive, send)
    if replies[0]["status"] >= 400:
        raise ValueError(json.loads(replies[1]["body"]))
    for name in route.param_convertors:
        if not takes(route.dependant, name):
            raise ValueError(f"nothing takes {name}")


def running(module):
    module.use = lambda: [asyncio.run(request(module.app, route)) for route in module.ROUTES]
    return contextlib.nullcontext(lambda: None)
