/** Small pieces of wording that many rules share. */

import { printType } from "../types/print.ts";
import type { Type } from "../types/type.ts";

const MAX_TYPE_LENGTH = 200;

export function quoted(type: Type): string {
  const text = printType(type);
  return `\`${text.length > MAX_TYPE_LENGTH ? `${text.slice(0, MAX_TYPE_LENGTH)}...` : text}\``;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
