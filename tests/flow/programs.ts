/** Small functions with branches, handlers and unannotated calls, each with one use that may fail. */

import type { Dice } from "../data-model/dice.ts";

export const HELPERS = `def risk(how):
    if how == 1:
        raise ValueError
    if how == 2:
        raise KeyError

def pick(flag):
    if flag:
        return None
    return "picked"

def relay(value):
    return value

def pair(first, second):
    return second, first

def shout(value):
    value.upper()

def shout_if(flag, value):
    if flag:
        shout(value)

class Box:
    def __init__(self, value):
        self.value = value

    def take(self):
        return self.value
`;

export const FLAGS = ["a", "b", "c"];
export const RISKS = ["p", "q"];
export const PROBE = "# probe";

/** `x` and `y` start with a value and are tested. `z` may have none, and only the probe reads it. */
export function generateFunction(name: string, dice: Dice): string {
  const risks = [...RISKS];
  let hasProbe = false;
  const variable = () => dice.pick(["x", "y"]);
  const plainValue = () => dice.pick(["None", '"text"', '"text"', variable()]);
  const value = () =>
    dice.pick([
      plainValue,
      () => `pick(${dice.pick(FLAGS)})`,
      () => `relay(${variable()})`,
      () => `Box(${variable()}).take()`,
      () => `pair(${plainValue()}, ${plainValue()})[0]`,
      () => `${variable()} or ${plainValue()}`,
      () => `${plainValue()} if ${test(1)} else ${plainValue()}`,
    ])();

  function test(depth: number): string {
    if (depth > 0 && dice.chance(0.4)) return `(${test(depth - 1)} ${dice.pick(["and", "or"])} ${test(depth - 1)})`;
    const simple = dice.pick([...FLAGS, ...FLAGS, `${variable()} is None`, `${variable()} is not None`, variable()]);
    return dice.chance(0.3) ? `not ${simple}` : simple;
  }

  function probe(): string[] {
    hasProbe = true;
    const use = dice.pick([
      "[z]",
      "[z]",
      `${variable()}.upper`,
      `shout(${variable()})`,
      `shout_if(${dice.pick(FLAGS)}, ${variable()})`,
    ]);
    return [`${use}  ${PROBE}`];
  }

  // Any call may raise, as far as the source shows. So under a `try` there are only those that really can.
  function statement(depth: number, isTried: boolean): string[] {
    const inner = (tried = isTried) => block(depth - 1, tried).map((line) => `    ${line}`);
    if (isTried && risks.length > 0 && dice.chance(0.5)) return [`risk(${risks.pop()})`];
    if (!hasProbe && depth < 2 && dice.chance(0.1)) return probe();
    if (depth > 0 && dice.chance(0.4)) {
      const chain = [`if ${test(2)}:`, ...inner(), ...(dice.chance(0.3) ? [`elif ${test(1)}:`, ...inner()] : [])];
      return dice.chance(0.5) ? [...chain, "else:", ...inner()] : chain;
    }
    if (depth > 0 && !isTried && dice.chance(0.3)) {
      const hasFinally = dice.chance(0.4);
      const lines = ["try:", ...inner(true)];
      if (!hasFinally || dice.chance(0.5)) {
        lines.push(`except ${dice.pick(["ValueError", "Exception"])}:`, ...inner(hasFinally));
        if (dice.chance(0.3)) lines.push("else:", ...inner(hasFinally));
      }
      return hasFinally ? [...lines, "finally:", ...inner()] : lines;
    }
    return dice.chance(0.35) ? ['z = "bound"'] : [`${variable()} = ${isTried ? plainValue() : value()}`];
  }

  function block(depth: number, isTried: boolean): string[] {
    const lines = [statement(depth, isTried), dice.chance(0.5) ? statement(depth, isTried) : []].flat();
    return dice.chance(0.15) ? [...lines, dice.pick(["return", "raise ValueError"])] : lines;
  }

  const body = [
    'x = "start"',
    "y = pick(c)",
    "if b and c:",
    '    z = "first"',
    ...[1, 2, 3].flatMap(() => statement(2, false)),
  ];
  if (!hasProbe) body.push(...probe());

  return `def ${name}(${[...FLAGS, ...RISKS].join(", ")}):\n${body.map((line) => `    ${line}\n`).join("")}`;
}
