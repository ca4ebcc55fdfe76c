/** A quick look at a module's text, which spares binding the bodies that only call or look into an attribute. */

/** A word after a dot that is not followed up as a value, or a string that is one word. */
const SITE = /\.(?=(?:[\s\\]|#.*\n)*(\w+)(?![\w.([]))|["'](?=(\w+)["'])/g;
/** `patch.multiple` takes names as keywords. */
const BY_KEYWORD = /\bmultiple\s*\(/;
const ASCII_WORD = /^\w+$/;

export class StoreSites {
  private readonly byName = new Map<string, number[]>();
  private readonly mayUseKeywords: boolean;

  constructor(text: string) {
    this.mayUseKeywords = BY_KEYWORD.test(text);
    for (const { 1: attribute, 2: quoted, index } of text.matchAll(SITE)) {
      const name = attribute ?? quoted;
      if (!this.byName.get(name)?.push(index)) this.byName.set(name, [index]);
    }
  }

  /** The offsets at which the text may assign, delete or patch an attribute of that name. Null for anywhere. */
  of(name: string): readonly number[] | null {
    // A private name is written without its prefix.
    const isMangled = name.startsWith("_") && name.includes("__", 1) && !name.endsWith("__");
    return this.mayUseKeywords || isMangled || !ASCII_WORD.test(name) ? null : (this.byName.get(name) ?? []);
  }
}

/** The offsets at which the text may have a statement that begins with the keyword and goes on with a name. */
export function statementSites(keyword: string, text: string): number[] {
  const sites: number[] = [];
  for (let at = text.indexOf(keyword); at >= 0; at = text.indexOf(keyword, at + keyword.length)) {
    let before = at - 1;
    while (before >= 0 && " \t\f".includes(text[before])) before--;
    const beginsStatement = before < 0 || "\n\r:;".includes(text[before]);
    if (beginsStatement && " \t\f\\".includes(text.charAt(at + keyword.length))) sites.push(at);
  }
  return sites;
}

const REFLECTIVE_STORE = /(?:set|del)attr(?:__)?(\s*\()?/g;

/** Those of the calls of `setattr` and its like. Null for anywhere, where one may have been given another name. */
export function reflectiveStoreSites(text: string): readonly number[] | null {
  const found = [...text.matchAll(REFLECTIVE_STORE)];
  return found.every(([, opening]) => opening !== undefined) ? found.map(({ index }) => index) : null;
}
