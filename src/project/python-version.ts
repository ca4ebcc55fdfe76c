/** The versions of Python that can be targeted, and how one is read from a flag or from `requires-python`. */

const OLDEST_MINOR = 9;
export const NEWEST_MINOR = 14;

export const SUPPORTED_VERSIONS = `3.${OLDEST_MINOR} to 3.${NEWEST_MINOR}`;

/** The minor version in `3.13` or `3.13.1`, if it is supported. */
export function parsePythonVersion(text: string): number | undefined {
  const minor = Number(/^3\.(\d+)(?:\.\d+)?$/.exec(text.trim())?.[1]);
  return minor === nearestSupported(minor) ? minor : undefined;
}

export function nearestSupported(minor: number): number {
  return Math.min(Math.max(minor, OLDEST_MINOR), NEWEST_MINOR);
}

/** The oldest minor version that a specifier such as `>=3.10,<4` allows. `>3.10` allows 3.10.1. */
export function oldestAllowed(specifier: string): number | undefined {
  const bounds = [...specifier.matchAll(/(?:>=?|~=|===?)\s*3\.(\d+)/g)].map((match) => Number(match[1]));
  return bounds.length > 0 ? nearestSupported(Math.max(...bounds)) : undefined;
}
