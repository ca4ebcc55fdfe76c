/** A quick look at a module's text, which spares binding every body of one that only reads or calls an attribute. */

const QUOTES = "\"'";
const READS = ".([";
const WORD_CHARACTER = /\w/;

/** False only if nothing in the text can assign, delete or patch an attribute of that name. */
export function mayStore(text: string, name: string): boolean {
  // A private name is written without its prefix.
  if (name.indexOf("__", 1) > 0 && !name.endsWith("__")) return true;
  for (let at = text.indexOf(name); at >= 0; at = text.indexOf(name, at + name.length)) {
    const next = text.charAt(at + name.length);
    if (WORD_CHARACTER.test(next) || (next !== "" && READS.includes(next))) continue;
    if (QUOTES.includes(text.charAt(at - 1)) || mayFollowDot(text, at)) return true;
    if (next === "=" && text.includes("patch.multiple")) return true;
  }
  return false;
}

function mayFollowDot(text: string, start: number): boolean {
  let at = start - 1;
  while (text[at] === " " || text[at] === "\t") at--;
  if (text[at] !== "\n" && text[at] !== "\r") return text[at] === ".";
  // The dot may end an earlier line, before a comment or a backslash.
  const before = text.slice(text.lastIndexOf("\n", at - 2) + 1, at);
  return /\.\s*(?:$|[#\\])|^\s*(?:$|#)/.test(before);
}
