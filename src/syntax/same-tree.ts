/** Compares trees by what they mean, whatever their layout and comments. */

const INCIDENTAL = new Set(["start", "end", "nameStart", "valueStart", "parenthesized", "isIgnored"]);

type Fields = Readonly<Record<string, unknown>>;

const isObject = (value: unknown): value is Fields => typeof value === "object" && value !== null;

/** A definition's body also holds the text that it came from. */
const keysOf = (part: Fields): string[] => ("statements" in part ? ["statements"] : Object.keys(part));

/** Neither may have been bound. `revised` gives what a part of the first is to be taken for. */
export function isSameTree(first: object, second: object, revised = (part: object): object => part): boolean {
  // A chain of operators is as deep as it is long, so this does not recurse.
  const pending: [unknown, unknown][] = [[first, second]];
  for (let pair = pending.pop(); pair !== undefined; pair = pending.pop()) {
    const [one, other] = [isObject(pair[0]) ? revised(pair[0]) : pair[0], pair[1]];
    if (!isObject(one) || !isObject(other)) {
      if (!Object.is(one, other)) return false;
      continue;
    }
    const keys = keysOf(one);
    if (keys.length !== keysOf(other).length) return false;
    for (const key of keys) if (!INCIDENTAL.has(key)) pending.push([one[key], other[key]]);
  }
  return true;
}
