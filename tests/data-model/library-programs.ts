/** Generates libraries: classes in several modules, whose methods take parameters, and which nothing calls. */

import { block, Dice } from "./dice.ts";

const ATTRIBUTES = ["x", "y", "z", "w"];
const KEYWORDS = ["a", "b", "c"];
const METHODS = ["run", "stop", "size"];

function statements(dice: Dice, writes: number, reads: number): string[] {
  const lines = [
    ...dice.some(ATTRIBUTES, writes).map((name) => `self.${name} = flag`),
    ...dice.some(ATTRIBUTES, reads).map((name) => `print(self.${name})`),
  ];
  const mixed = lines.map((line) => ({ line, order: dice.next() })).sort((one, other) => one.order - other.order);
  return mixed.flatMap(({ line }) => (line.startsWith("print") && dice.chance(0.2) ? block("if flag", [line]) : line));
}

function initialiser(dice: Dice, bases: readonly string[]): string[] {
  const named = dice.some(KEYWORDS, 0.4).map((keyword) => `${keyword}=0`);
  const hasRest = dice.chance(0.6);
  const args = [...dice.maybe(0.12, () => [`${dice.pick(KEYWORDS)}=1`]), ...(hasRest ? ["**rest"] : [])];
  const upward = dice.chance(0.85)
    ? `super().__init__(${["flag", ...args].join(", ")})`
    : `${bases[0]}.__init__(self, flag)`;
  const own = statements(dice, bases.length === 0 ? 0.95 : 0.25, 0.02);
  const call = dice.maybe(bases.length > 0 ? 0.85 : 0, () => [upward]);
  const helper = dice.maybe(0.12, () => ["self.run(flag)"]);
  const body = dice.pick([
    [...call, ...own, ...helper],
    [...call, ...own, ...helper],
    [...own, ...call, ...helper],
    [...helper, ...call, ...own],
  ]);
  return block(`def __init__(${["self", "flag", ...named, ...(hasRest ? ["**rest"] : [])].join(", ")})`, body);
}

/** With a function that builds it, or a base would count as a mixin. */
function classAndMaker(dice: Dice, name: string, bases: readonly string[]): string[] {
  return [...classOf(dice, name, bases), ...block(`def make_${name}(*args)`, [`return ${name}(*args)`])];
}

function classOf(dice: Dice, name: string, bases: readonly string[]): string[] {
  const isRoot = bases.length === 0;
  return block(`class ${name}(${bases.join(", ")})`, [
    ...dice.some(ATTRIBUTES, 0.08).map((one) => `${one} = 0`),
    ...dice.maybe(isRoot ? 1 : 0.75, () => initialiser(dice, bases)),
    ...dice
      .some(METHODS, isRoot ? 1 : 0.25)
      .flatMap((one) => block(`def ${one}(self, flag)`, statements(dice, 0, 0.25))),
    ...dice.maybe(0.15, () => block("def __len__(self)", [dice.usually("return 1", "print(1)")])),
    ...dice.maybe(0.15, () => block("def __repr__(self)", [dice.usually('return "it"', 'print("it")')])),
  ]);
}

/** Its modules, by name, in the order in which they can be imported. */
export function generateLibrary(seed: number): Record<string, string> {
  const dice = new Dice(seed);
  const leafBases = dice.pick([["Middle"], ["Middle"], ["Root"], ["Middle", "Other"], ["Other", "Middle"]]);
  const modules = {
    roots: classAndMaker(dice, "Root", []),
    middles: [
      "from .roots import Root",
      ...classAndMaker(dice, "Middle", ["Root"]),
      ...classAndMaker(dice, "Other", ["Root"]),
    ],
    leaves: [
      "from .middles import Middle, Other",
      "from .roots import Root",
      ...classAndMaker(dice, "Leaf", leafBases),
    ],
  };
  return Object.fromEntries(Object.entries(modules).map(([name, lines]) => [name, `${lines.join("\n")}\n`]));
}
