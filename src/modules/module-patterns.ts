/** Patterns for the names of modules. `*` stands for any text, and a pattern covers the submodules of what it matches. */

export const isModulePattern = (pattern: string): boolean => /^[\p{L}\p{N}_*]+(?:\.[\p{L}\p{N}_*]+)*$/u.test(pattern);

/** `a.*` matches `a` too, and `a.*.b` matches `a.b`. */
export function matchesModule(pattern: string, name: string): boolean {
  if (!pattern.includes("*")) return name === pattern || name.startsWith(`${pattern}.`);
  const source = pattern.replace(/\.\*(?=\.|$)|[.*]/g, (part) => ({ ".*": "(?:\\..*)?", ".": "\\." })[part] ?? ".*");
  return new RegExp(`^${source}(?:\\.|$)`).test(name);
}
