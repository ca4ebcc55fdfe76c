/** Makes users' text safe to show on a terminal, and measures it. */

import { eastAsianWidth } from "get-east-asian-width";

/** Control characters, line separators, and the marks that reorder the text around them. */
const UNSAFE = /[\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu;
const TAB = "    ";

const hex = (character: string, digits: number) => character.charCodeAt(0).toString(16).padStart(digits, "0");

/** One line, with unsafe characters written as Python would escape them. */
export function printable(text: string): string {
  return text.replace(UNSAFE, (character) => {
    if (character === "\t") return TAB;
    if (character === "\n") return "\\n";
    return character <= "\xff" ? `\\x${hex(character, 2)}` : `\\u${hex(character, 4)}`;
  });
}

/** `JSON.stringify` leaves some unsafe characters raw. Escaped, they read back the same. */
export function printableJson(value: unknown): string {
  const text = JSON.stringify(value, null, 2);
  return `${text.replace(UNSAFE, (character) => (character === "\n" ? character : `\\u${hex(character, 4)}`))}\n`;
}

/** The number of terminal cells that printable text takes. */
export function displayWidth(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  let width = 0;
  for (const { segment } of new Intl.Segmenter().segment(text)) {
    if (/^[\p{Mn}\p{Me}\p{Cf}]+$/u.test(segment)) continue;
    width += /\p{Emoji_Presentation}|\ufe0f/u.test(segment) ? 2 : eastAsianWidth(segment.codePointAt(0) ?? 0);
  }
  return width;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
