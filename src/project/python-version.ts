/** The versions of Python that can be targeted, and how one is read from a flag or from `requires-python`. */

const OLDEST_MINOR = 9;
export const NEWEST_MINOR = 15;
/** Where nothing says which version is meant. */
export const DEFAULT_MINOR = 14;

export const SUPPORTED_VERSIONS = `3.${OLDEST_MINOR} to 3.${NEWEST_MINOR}`;

/** The minor version in `3.13` or `3.13.1`, if it is supported. */
export function parsePythonVersion(text: string): number | undefined {
  const minor = Number(/^3\.(\d+)(?:\.\d+)?$/.exec(text.trim())?.[1]);
  return minor === nearestSupported(minor) ? minor : undefined;
}

export function nearestSupported(minor: number): number {
  return Math.min(Math.max(minor, OLDEST_MINOR), NEWEST_MINOR);
}

/** What to tell the user, if `source` asks for a version that cannot be checked for. */
export function describeUnknownVersion(asked: number, source: string): string | undefined {
  const used = nearestSupported(asked);
  if (used === asked) return undefined;
  const age = asked > used ? "newer" : "older";
  return `Python 3.${asked} (from ${source}) is ${age} than those that classwise knows, so it checks for 3.${used}`;
}

/** A version after any operator but `<`, `<=` and `!=`, or after none. */
const LOWER_BOUND = /(?<!(?:<=?|!=)\s*|[\d.])3\.(\d+)/g;

/**
 * The oldest minor version that a specifier allows: a standard one such as `>=3.10,<4`, or one of Poetry's such as
 * `^3.10` or `~3.9 || 3.11.*`. `>3.10` allows 3.10.1.
 */
export function oldestAllowed(specifier: string): number | undefined {
  const oldest = specifier.split(/\|\|?/).flatMap((alternative) => {
    const bounds = [...alternative.matchAll(LOWER_BOUND)].map((match) => Number(match[1]));
    return bounds.length > 0 ? [Math.max(...bounds)] : [];
  });
  return oldest.length > 0 ? Math.min(...oldest) : undefined;
}
