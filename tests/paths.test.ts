/** The path functions agree with Node's, on POSIX and on Windows. */

import { posix, win32 } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parentPath, relativePath, resolvePath } from "../src/modules/paths.ts";

const relative = fc
  .array(fc.constantFrom("a", "ab", "é x", ".", ".."), { minLength: 1, maxLength: 5 })
  .map((parts) => parts.join("/"));

test.each([
  ["/", posix],
  ["C:/", win32],
])("under %s", (root, native) => {
  const slashed = (path: string) => path.replaceAll("\\", "/");
  const property = fc.property(relative, relative, (first, second) => {
    const folder = resolvePath(root, first);
    const path = resolvePath(folder, second.replaceAll("/", native.sep));
    expect(path).toBe(slashed(native.resolve(root, first, second)));
    expect(parentPath(path)).toBe(native.dirname(path));
    expect(relativePath(folder, path)).toBe(slashed(native.relative(folder, path)));
  });
  fc.assert(property, { seed: 1 });
});
