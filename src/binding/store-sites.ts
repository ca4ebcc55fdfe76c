/** A quick look at a module's text, which spares binding the bodies that only read or call an attribute. */

import { unmangled } from "./scope.ts";

const QUOTES = "\"'";
const READS = ".([";
const WORD_CHARACTER = /\w/;

/** The offsets at which the text may assign, delete or patch an attribute of that name. */
export function storeSites(text: string, mangled: string): number[] {
  const name = mangled.endsWith("__") ? mangled : unmangled(mangled);
  const sites: number[] = [];
  const hasKeywords = text.includes("multiple");
  for (let at = name === "" ? -1 : text.indexOf(name); at >= 0; at = text.indexOf(name, at + name.length)) {
    const next = text.charAt(at + name.length);
    if (WORD_CHARACTER.test(next) || (next !== "" && READS.includes(next))) continue;
    const isKeyword = /[= ]/.test(next) && hasKeywords;
    if (name !== mangled || QUOTES.includes(text.charAt(at - 1)) || mayFollowDot(text, at) || isKeyword) sites.push(at);
  }
  return sites;
}

function mayFollowDot(text: string, start: number): boolean {
  let at = start - 1;
  while (text[at] === " " || text[at] === "\t") at--;
  if (text[at] !== "\n" && text[at] !== "\r") return text[at] === ".";
  // The dot may end an earlier line, before a comment or a backslash.
  const before = text.slice(text.lastIndexOf("\n", at - 2) + 1, at);
  return /\.\s*(?:$|[#\\])|^\s*(?:$|#)/.test(before);
}
