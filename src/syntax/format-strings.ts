/** Reads the formats of `%` and `str.format` as CPython does. */

/** Why a format cannot be read. It completes "the format ...". */
export interface Malformed {
  readonly problem: string;
}

export interface Conversion {
  /** The name in parentheses. */
  readonly key: string | null;
  /** `*` for a width or precision that takes an argument. */
  readonly letter: string;
}

const CONVERSION = /%(?:\(((?:[^()]|\([^()]*\))*)\))?[-#0 +]*(\*|\d*)(?:\.(\*|\d*))?[hlL]?(.?)/gs;

export function readConversions(format: string, kind: "str" | "bytes"): Conversion[] | Malformed {
  const letters = kind === "bytes" ? "diouxXeEfFgGcrsab" : "diouxXeEfFgGcrsa";
  const found: Conversion[] = [];
  for (const [whole, key, width, precision, letter] of format.matchAll(CONVERSION)) {
    if (whole === "%%") continue;
    if (letter === "") return { problem: "ends in the middle of a conversion" };
    if (!letters.includes(letter)) return { problem: `has the unknown conversion ${JSON.stringify(whole)}` };
    for (const part of [width, precision]) if (part === "*") found.push({ key: null, letter: "*" });
    found.push({ key: key ?? null, letter });
  }
  return found;
}

export interface ReplacementField {
  /** The position or the keyword of its argument. */
  readonly argument: number | string;
  /** Null if it is computed, or applies to something other than the argument itself. */
  readonly spec: string | null;
}

const BRACES = /\{\{|\}\}|\{((?:[^{}]|\{[^{}]*\})*)\}|[{}]/g;
const FIELD = /^([^.[!:]*)((?:\.[^.[!:]*|\[[^\]]*\])*)(?:!(.))?(?::(.*))?$/s;

export function readReplacementFields(format: string): ReplacementField[] | Malformed {
  const fields: ReplacementField[] = [];
  let automatic = 0;
  let isNumbered = false;
  const read = (text: string): Malformed | null => {
    for (const [whole, inside] of text.matchAll(BRACES)) {
      if (whole.length === 1) return { problem: `has a single \`${whole}\`` };
      if (inside === undefined) continue;
      const [, name, path, conversion, spec = ""] = FIELD.exec(inside) ?? [];
      if (name === undefined || (conversion && !"rsa".includes(conversion)))
        return { problem: `has the invalid field ${JSON.stringify(whole)}` };
      const position = /^\d+$/.test(name) ? Number(name) : null;
      isNumbered ||= position !== null;
      fields.push({
        argument: name === "" ? automatic++ : (position ?? name),
        spec: path || conversion || spec.includes("{") ? null : spec,
      });
      const nested = read(spec);
      if (nested) return nested;
    }
    return null;
  };
  const malformed = read(format);
  if (malformed) return malformed;
  return isNumbered && automatic > 0 ? { problem: "mixes numbered fields with automatic ones" } : fields;
}
