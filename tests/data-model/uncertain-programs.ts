/** Generates an `__init__` whose path depends on chance, and whose objects reach code that cannot be followed. */

import { block, Dice } from "./dice.ts";

const PRELUDE = `import contextlib, functools, random
maybe = functools.partial(random.choice, (True, False))
some = lambda: range(random.randrange(3))
hidden = functools.partial(lambda work, *args: work(*args))
def fill(target):
    target.x = 1
def fill_shared():
    shared.y = 1
def fill_later(target):
    yield
    target.y = 1
def pick(first, second):
    if maybe():
        return first
    return second
def risk():
    if maybe():
        raise KeyError
class Box:
    def grow(self):
        self.x = 1
class Swallow:
    def __enter__(self): ...
    def __exit__(self, kind, *rest):
        return kind is KeyError
shared = Box()`;

const OBJECTS = ["a", "a", "b", "c"];

function simple(dice: Dice, isInLoop: boolean): string {
  const [one, other, name] = [dice.pick(OBJECTS), dice.pick(OBJECTS), dice.pick(["x", "y"])];
  return dice.pick([
    `${one}.${name} = 1`,
    `${one}.${name} = 1`,
    `${one}.${name}`,
    `${one} = ${dice.pick([other, `pick(${one}, ${other})`, `${one} if maybe() else ${other}`, `maybe() and ${one} or ${other}`])}`,
    `${one} = ${dice.pick(["items[-1]", 'table.get("k", b)', 'table.pop("k", a)'])}`,
    dice.pick([
      `items.append(${one})`,
      `table["k"] = ${one}`,
      `table.setdefault("k", ${one})`,
      "items.reverse()",
      `table[maybe()] = ${one}`,
    ]),
    dice.pick([
      `hidden(fill, ${one})`,
      `hidden(${one}.grow)`,
      "hidden(fill_shared)",
      `hidden(lambda: fill(${one}))`,
      "list(map(fill, items))",
    ]),
    dice.pick([
      `list(fill_later(${one}))`,
      `[fill(${one}) for _ in some()]`,
      `any(fill(item) for item in items)`,
      `vars(${one}).update(${name}=1)`,
    ]),
    dice.pick([
      `maybe() and fill(${one})`,
      `setattr(${one}, random.choice("xy"), 1)`,
      `Box.${name} = 1`,
      "[fill(item) for item in table.values()]",
    ]),
    dice.pick(["risk()", "risk()", "return", ...(isInLoop ? ["break", "continue", "break", "continue"] : [])]),
  ]);
}

function statements(dice: Dice, depth: number, isInLoop: boolean): string[] {
  const inner = (header: string, loops = isInLoop): string[] => block(header, statements(dice, depth + 1, loops));
  const condition = (): string =>
    dice.pick(["maybe()", "maybe()", 'hasattr(a, "x")', "a is b", "items[-1] is a", '"k" in table']);
  const compound = [
    () => [...inner(`if ${condition()}`), ...dice.maybe(0.5, () => inner("else"))],
    () => [...inner(`if ${condition()}`), ...dice.maybe(0.3, () => inner("elif maybe()"))],
    () => [
      ...inner(dice.pick(["for _ in some()", "for _ in (1, 2)", "for b in (a, c)", "while maybe()"]), true),
      ...dice.maybe(0.3, () => inner("else")),
    ],
    () => [
      ...inner("try"),
      ...inner(`except ${dice.pick(["KeyError", "AttributeError", "Exception"])}`),
      ...dice.maybe(0.3, () => inner("else")),
    ],
    () => [...inner("try"), ...inner("finally")],
    () => inner(`with ${dice.pick(["Swallow()", "contextlib.suppress(KeyError)", "contextlib.nullcontext()"])}`),
  ];
  const count = depth === 0 ? dice.pick([2, 3, 4]) : dice.pick([1, 2, 2]);
  return Array.from({ length: count }, () =>
    depth < 3 && dice.chance(0.4) ? dice.pick(compound)() : [simple(dice, isInLoop)],
  ).flat();
}

/** `luck` decides the path that CPython takes, and nothing that classwise can see. */
export function generateUncertainProgram(seed: number, luck: number): string {
  const dice = new Dice(seed);
  const body = [...statements(dice, 0, false), `${dice.pick(OBJECTS)}.${dice.pick(["x", "y"])}`];
  const initialiser = block("def __init__(self, a, b, c, items, table)", body);
  const lines = [
    PRELUDE,
    ...block("class Job", initialiser),
    `random.seed(${luck})`,
    "Job(Box(), Box(), shared, [Box()], {})",
  ];
  return `${lines.join("\n")}\n`;
}
