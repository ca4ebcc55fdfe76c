/** Generates class hierarchies that mix the mechanisms of the data model, each followed by some uses. */

import { block, Dice } from "./dice.ts";

const KEYWORDS = ["a", "b", "c"];
const ATTRIBUTES = ["x", "y", "z"];

function method(name: string, parameters: readonly string[], ...body: string[]): string[] {
  return block(`def ${name}(${parameters.filter(Boolean).join(", ")})`, body);
}

/** A hook that takes some keywords, and mostly passes the others on. */
function cooperative(
  dice: Dice,
  name: string,
  leading: readonly string[],
  forwarded: readonly string[],
  work: readonly string[],
): string[] {
  const named = dice.some(KEYWORDS, 0.3).map((keyword) => dice.usually(`${keyword}=0`, keyword));
  const hasRest = dice.chance(0.88);
  const parameters = [
    ...leading,
    ...(named.length > 0 && !leading.includes("*args") ? ["*"] : []),
    ...named,
    hasRest ? "**rest" : "",
  ];
  const keyword = dice.pick(KEYWORDS);
  const changes = dice.maybe(hasRest ? 0.25 : 0, () => [
    dice.pick([
      `rest.pop("${keyword}", None)`,
      `rest.pop("${keyword}", 0)`,
      `rest.setdefault("${keyword}", 1)`,
      `rest.clear()`,
    ]),
  ]);
  const args = [...forwarded, dice.usually("", "", `${keyword}=2`), hasRest && dice.chance(0.7) ? "**rest" : ""];
  const upward = `super().${name}(${args.filter(Boolean).join(", ")})`;
  if (name === "__new__" || name === "__call__")
    return method(name, parameters, ...changes, ...work, dice.usually(`return ${upward}`, `return ${upward}`, upward));
  const call = dice.maybe(0.85, () => [upward]);
  return method(name, parameters, ...changes, ...(dice.chance(0.5) ? [...work, ...call] : [...call, ...work]));
}

function guard(dice: Dice): string[] {
  const name = dice.pick(ATTRIBUTES);
  const condition = dice.pick([
    `not hasattr(cls, "${name}")`,
    `"${name}" in cls.__dict__`,
    `getattr(cls, "${name}", None) == 1`,
    "issubclass(cls, dict)",
    'cls.__name__.endswith("3")',
  ]);
  return block(`if ${condition}`, ['raise TypeError("refused")']);
}

function metaclass(dice: Dice, name: string, base: string): string[] {
  const header = ["name", "bases", "namespace"];
  return block(`class ${name}(${base})`, [
    ...dice.maybe(0.3, () => [
      ...dice.usually(["@classmethod"], []),
      ...method(
        "__prepare__",
        ["meta", "name", "bases", dice.usually("**rest", "")],
        dice.usually("return {}", 'return {"z": 1}', "return None"),
      ),
    ]),
    ...dice.maybe(0.6, () =>
      cooperative(
        dice,
        "__new__",
        ["meta", ...header],
        ["meta", ...header],
        dice.maybe(0.3, () => [`namespace["${dice.pick(ATTRIBUTES)}"] = 2`]),
      ),
    ),
    ...dice.maybe(0.4, () =>
      cooperative(
        dice,
        "__init__",
        ["cls", ...header],
        header,
        dice.maybe(0.3, () => [`cls.${dice.pick(ATTRIBUTES)} = 3`]),
      ),
    ),
    ...dice.maybe(0.3, () => cooperative(dice, "__call__", ["cls", "*args"], ["*args"], [])),
  ]);
}

function descriptor(dice: Dice): string[] {
  return block("class D", [
    ...dice.maybe(0.6, () => method("__set_name__", ["self", dice.usually("owner", ""), "name"], "self.name = name")),
    ...dice.maybe(0.8, () =>
      method(
        "__get__",
        ["self", "instance", dice.usually("owner=None", "")],
        dice.usually("return 1", "return self.name"),
      ),
    ),
    ...dice.maybe(0.5, () => method("__set__", ["self", "instance", dice.usually("value", "")])),
    ...dice.maybe(0.3, () => method("__delete__", ["self", "instance"])),
  ]);
}

function attribute(dice: Dice, name: string): string[] {
  const getter = [
    "@property",
    ...method(name, ["self"], dice.usually("return 1", `return self.${dice.pick(ATTRIBUTES)}`)),
  ];
  const setter = [`@${name}.setter`, ...method(name, ["self", "value"])];
  return dice.pick([
    [`${name} = 1`],
    [`${name} = 1`],
    [`${name} = D()`],
    [`${name}: int`],
    getter,
    [...getter, ...setter],
  ]);
}

/** Each special method with its parameters, a result that CPython accepts, and one that it may not. */
const SPECIAL_METHODS: readonly (readonly [name: string, parameters: string, usual: string, odd: string])[] = [
  ["__len__", "", "1", '"one"'],
  ["__bool__", "", "True", "1"],
  ["__hash__", "", "1", "None"],
  ["__str__", "", '"text"', "1"],
  ["__eq__", "other", "True", "NotImplemented"],
  ["__lt__", "other", "True", "NotImplemented"],
  ["__gt__", "other", "True", "NotImplemented"],
  ["__add__", "other", "self", "NotImplemented"],
  ["__radd__", "other", "self", "NotImplemented"],
  ["__iadd__", "other", "self", "NotImplemented"],
  ["__getitem__", "key", "1", "self.x"],
  ["__contains__", "item", "True", "self"],
  ["__call__", "", "1", "self.y"],
  ["__getattr__", "name", "1", "super().__getattr__(name)"],
  ["__setattr__", "name, value", "super().__setattr__(name, value)", "None"],
];

function specialMethods(dice: Dice): string[] {
  return dice
    .some(SPECIAL_METHODS, 0.13)
    .flatMap(([name, parameters, usual, odd]) =>
      dice.chance(0.04)
        ? [`${name} = None`]
        : method(name, ["self", parameters, dice.chance(0.04) ? "extra" : ""], `return ${dice.usually(usual, odd)}`),
    );
}

function keywordArguments(dice: Dice, probability: number): string[] {
  return dice.some(KEYWORDS, probability).map((keyword) => `${keyword}=1`);
}

function ordinaryClass(dice: Dice, name: string, earlier: readonly string[], metaclasses: readonly string[]): string[] {
  const own = dice.some(earlier, 0.45);
  const bases = [
    ...(dice.chance(0.93) ? own.toReversed() : own),
    ...dice.maybe(0.12, () => [dice.pick(["ABC", "ABC", "Generic[T]", "Exception", "dict", "int"])]),
  ];
  const header = [
    ...bases,
    ...dice.maybe(metaclasses.length > 0 ? 0.3 : 0, () => [`metaclass=${dice.pick(metaclasses)}`]),
    ...keywordArguments(dice, own.length > 0 ? 0.03 : 0.004),
  ];
  const statements = (receiver: string): string[] => [
    ...dice.some(ATTRIBUTES, 0.3).map((one) => `${receiver}.${one} = 1`),
    ...dice.maybe(0.04, () => [`${receiver}.${dice.pick(ATTRIBUTES)}`]),
  ];
  const slots = (): string[] => [
    `__slots__ = (${dice
      .some([...ATTRIBUTES, "__dict__"], 0.3)
      .map((slot) => `"${slot}", `)
      .join("")})`,
  ];
  return [
    ...dice.maybe(0.08, () => ["@mark"]),
    ...block(`class ${name}(${header.join(", ")})`, [
      ...dice.maybe(0.07, slots),
      ...dice.some(ATTRIBUTES, 0.25).flatMap((one) => attribute(dice, one)),
      ...dice.maybe(0.4, () =>
        cooperative(
          dice,
          "__init_subclass__",
          ["cls"],
          [],
          [...statements("cls"), ...dice.maybe(0.15, () => guard(dice))],
        ),
      ),
      ...dice.maybe(0.2, () => cooperative(dice, "__new__", ["cls", "*args"], ["cls"], [])),
      ...dice.maybe(0.55, () =>
        cooperative(dice, "__init__", ["self"], [], [...statements("self"), ...dice.maybe(0.1, () => ["self.run()"])]),
      ),
      ...dice.maybe(0.5, () => [
        ...dice.maybe(0.15, () => ["@abstractmethod"]),
        ...method("run", ["self"], ...statements("self"), ...dice.maybe(0.1, () => ["super().run()"])),
      ]),
      ...specialMethods(dice),
    ]),
  ];
}

function use(dice: Dice, classes: readonly string[]): string {
  const [one, other] = dice.chance(0.5) ? ["p", "q"] : ["q", "p"];
  const name = dice.pick(ATTRIBUTES);
  return dice.pick([
    `${one}.${name}`,
    `${one}.${name} = 2`,
    `${one}.${name} = 2`,
    `del ${one}.${name}`,
    `${dice.pick(classes)}.${name}`,
    `${dice.pick(classes)}.${name} = 4`,
    `${one}.run()`,
    `${one} + ${other}`,
    `${one} += ${other}`,
    `${one} ${dice.pick(["<", "==", "!="])} ${other}`,
    `${dice.pick(["len", "bool", "hash", "str"])}(${one})`,
    `not ${one}`,
    dice.pick([`${one}[0]`, `${one}()`, `1 + ${one}`]),
  ]);
}

export function generateProgram(seed: number): string {
  const dice = new Dice(seed);
  const metaclasses = ["M0", "M1"].slice(0, dice.pick([0, 0, 1, 1, 2]));
  const classes = ["C0", "C1", "C2", "C3"].slice(0, dice.pick([2, 3, 3, 4]));
  const lines = [
    "from abc import ABC, ABCMeta, abstractmethod",
    "from typing import Generic, TypeVar",
    'T = TypeVar("T")',
    ...method("mark", ["cls"], `cls.${dice.pick(ATTRIBUTES)} = 5`, "return cls"),
    ...descriptor(dice),
    ...metaclasses.flatMap((name, index) =>
      metaclass(dice, name, dice.pick(index === 0 ? ["type", "ABCMeta"] : ["M0", "M0", "type"])),
    ),
    ...classes.flatMap((name, index) => ordinaryClass(dice, name, classes.slice(0, index), metaclasses)),
    ...["p", "q"].map(
      (name) => `${name} = ${dice.pick(classes.slice(-2))}(${keywordArguments(dice, 0.03).join(", ")})`,
    ),
    ...Array.from({ length: dice.pick([0, 1, 1, 2, 3]) }, () => use(dice, classes)),
  ];
  return `${lines.join("\n")}\n`;
}
