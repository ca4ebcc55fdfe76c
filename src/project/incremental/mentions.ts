/** Where the text of a file may use a name. It finds too much rather than too little, which costs only a check. */

import { unmangled } from "../../binding/scope.ts";
import { LineMap } from "../../syntax/line-map.ts";
import type { Part } from "./journal.ts";

export interface Sought {
  readonly name: string;
  /** A member is reached after a dot, or by its name in a string. A module's name may also stand alone. */
  readonly isMember: boolean;
}

/** As it is written inside its class. */
export function spellings(name: string): string[] {
  return [...new Set([name, unmangled(name)])];
}

const WORD_CHARACTER = /\w/;

/** The numbers of the lines, counted from 1. */
export function linesMentioning(text: string, { name, isMember }: Sought): number[] {
  const offsets: number[] = [];
  for (const word of spellings(name)) {
    for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + word.length)) {
      const isWhole = !WORD_CHARACTER.test(text[at - 1] ?? "") && !WORD_CHARACTER.test(text[at + word.length] ?? "");
      if (isWhole && (!isMember || mayBeMember(text, at, word))) offsets.push(at);
    }
  }
  if (offsets.length === 0) return offsets;
  const lines = new LineMap(text);
  return offsets.map((offset) => lines.line(offset));
}

/** A class pattern names a member as a keyword. */
function mayBeMember(text: string, at: number, word: string): boolean {
  if (/[."'][\s\\]*$/.test(text.slice(Math.max(0, at - 80), at))) return true;
  return /^ *=/.test(text.slice(at + word.length, at + word.length + 8)) && text.includes("case ");
}

/** Whether a part that is no body uses the name. In its own class, a member's name stands alone. */
export function isUsedIn([, , , , , , words]: Part, { name, isMember }: Sought, isAtHome: boolean): boolean {
  return spellings(name).some(
    (word) => words.includes(` .${word} `) || ((!isMember || isAtHome) && words.includes(` ${word} `)),
  );
}
