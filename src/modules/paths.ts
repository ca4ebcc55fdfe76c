/** Paths as plain strings. Inside the checker a path is absolute and has forward slashes, on Windows too (`C:/a`). */

const ROOT = /^(?:[A-Za-z]:\/|\/\/[^/]+\/[^/]+\/?|\/)/;

const rootOf = (path: string): string => ROOT.exec(path)?.[0] ?? "";

export function joinPath(folder: string, name: string): string {
  return folder.endsWith("/") ? folder + name : `${folder}/${name}`;
}

/** The root is its own parent. */
export function parentPath(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf("/"), rootOf(path).length));
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** `path` as seen from the folder `base`, without `.` and `..`. */
export function resolvePath(base: string, path: string): string {
  const isWindows = rootOf(base).length > 1;
  const slashed = isWindows ? path.replaceAll("\\", "/") : path.replace(/^\/+/, "/");
  const isAbsolute = isWindows ? rootOf(slashed) !== "" : slashed.startsWith("/");
  const whole = isAbsolute ? slashed : joinPath(base, slashed);
  const root = rootOf(whole);
  const parts: string[] = [];
  for (const part of whole.slice(root.length).split("/")) {
    if (part === "..") parts.pop();
    else if (part !== "" && part !== ".") parts.push(part);
  }
  return root + parts.join("/");
}

/** Whether `path` is `folder` or lies below it. */
export function isWithin(folder: string, path: string): boolean {
  return (
    path.startsWith(folder) && (path.length === folder.length || path[folder.length] === "/" || folder.endsWith("/"))
  );
}

/** Empty for the folder itself, and absolute when the two are on different drives. */
export function relativePath(folder: string, path: string): string {
  let climb = "";
  for (const ancestor of ancestors(folder)) {
    if (isWithin(ancestor, path)) return (climb + path.slice(ancestor.length).replace(/^\//, "")).replace(/\/$/, "");
    climb += "../";
  }
  return path;
}

/** The folder itself, then each one above it. */
export function ancestors(folder: string): string[] {
  const found = [folder];
  for (let parent = parentPath(folder); parent !== found.at(-1); parent = parentPath(parent)) found.push(parent);
  return found;
}
