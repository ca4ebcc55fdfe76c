/** The build's rewriting of loops must leave each program's result, and the order of its effects, as they were. */

import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { lower } from "../scripts/build/lowering/lower.ts";

const PROGRAMS: Readonly<Record<string, string>> = {
  "each method, with items and without": `
    const all = (items) => [
      items.some((one) => one > 1), items.every((one) => one > 1), items.find((one) => one > 1),
      items.findIndex((one) => one > 1), items.filter((one, index) => index > 0),
      items.map((one, index, whole) => one * index + whole.length), items.flatMap((one) => one > 1 ? [one, [one]] : one),
    ];
    return [all([1, 2, 3]), all([]), [1, 2].flatMap(Array.of)];`,
  "operands before a loop come first": `
    let count = 0;
    const box = { add(...parts) { return [this === box, parts]; } };
    return [count, box.add(note(1), count, [2].map((one) => note(one) + ++count), note(3)), count];`,
  "a loop on a path that is not taken does not run": `
    const none = null;
    if (none && none.some((one) => one)) note(1);
    const first = note(0) ?? none.map((one) => one);
    const second = note(2) || none.map((one) => one);
    return [first, second, none ? none.map((one) => one) : [3].map((one) => note(one)), none?.map((one) => one)];`,
  "return leaves only the function that was given": `
    const result = [1, 2, 3].map((one) => {
      for (const other of [1, 2]) if (other === one) return [other].map((inner) => { return () => { return inner; }; })[0]();
      if (one > 5) return;
    });
    return [result, note("after")];`,
  "each turn has its own variables": `
    const reads = [1, 2].map((one) => () => one);
    for (const one of [3, 4]) reads.push(() => one);
    return reads.map((read) => read());`,
  "a parameter may hide the array's name": `
    const items = [[1, 2], [3]];
    return items.map((items) => items.map((items) => items + 1));`,
  "entries come from an array, a map or a set": `
    for (const collection of [[[5], [6]], new Map([["a", [1]]]), new Set([[2]])])
      for (const [key, [first]] of collection.entries()) { if (first === 5) continue; note([key, first]); }`,
  "an else stays with its if": `
    for (const one of [1, 2]) if (one === 1) note("a"); else if ([one].some((other) => other > 2)) note("b"); else note("c");`,
  "loops go through what is added meanwhile, and through any iterable": `
    const [items, set] = [[1], new Set([1])];
    for (const one of items) if (one < 3) items.push(one + 1);
    for (const one of set) if (one < 3) set.add(one + 1);
    outer: for (const [key, { length }] of new Map([[1, "ab"], [2, "c"]]))
      for (const letter of "x\u{1F600}y") { if (letter === "y") continue outer; note([key, length, letter]); }
    return [items, [...set]];`,
  "patterns take only what they need": `
    function* count() { for (let number = 0; ; number++) yield note(number); }
    const [, second] = count();
    const [first, [inner], missing] = [1, new Set([2])];
    return [second, first, inner, missing];`,
};

function run(code: string): string {
  const noted: unknown[] = [];
  const note = (value: unknown): unknown => noted[noted.push(value) - 1];
  return JSON.stringify([runInNewContext(`"use strict";${code}`, { note }), noted]);
}

test.each(Object.entries(PROGRAMS))("%s", (_, body) => {
  const code = `(() => {${body}})()`;
  expect(lower(code)).not.toContain(code);
  expect(run(lower(code))).toBe(run(code));
});

test("a loop is not moved before a spread, which reads its items first", () => {
  const code = "(() => { const items = [1]; return [...items, [2].map((one) => items.push(one))]; })()";
  expect(run(lower(code))).toBe(run(code));
});

test("a method of the same name on something else is refused", () => {
  expect(() => run(lower("(() => ({ find: () => 1 }).find((one) => one))()"))).toThrow("array");
});
