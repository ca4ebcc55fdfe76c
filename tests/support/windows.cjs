/**
 * Makes Node act as it does on Windows, when it is loaded with `--require`. Each drive is a folder of `FAKE_DRIVES`, in
 * which letter case does not count, and a drive that is a link stands for a mapped one. Paths that begin with a slash
 * pass through, so that Node finds the build.
 */

const fs = require("node:fs");
const { win32 } = require("node:path");
const url = require("node:url");
const { isMainThread } = require("node:worker_threads");

const { FAKE_DRIVES, FAKE_CWD, FAKE_REFUSED_RENAMES } = process.env;
const { readdirSync, existsSync } = fs;

function onDisk(path) {
  if (typeof path !== "string" || path.startsWith("/")) return path;
  const parts = win32.resolve(FAKE_CWD, path).replace(":", "").split("\\");
  return parts.reduce((folder, part) => {
    const names = existsSync(`${folder}/.`) ? readdirSync(folder) : [];
    return `${folder}/${names.find((name) => name.toLowerCase() === part.toLowerCase()) ?? part}`;
  }, FAKE_DRIVES);
}

function asWindows(path) {
  if (!path.startsWith(FAKE_DRIVES)) return path;
  const [drive, ...parts] = path.slice(FAKE_DRIVES.length + 1).split("/");
  return `${drive}:\\${parts.join("\\")}`;
}

const { native } = fs.realpathSync;
fs.realpathSync.native = (path) => asWindows(native(onDisk(path)));
for (const name of ["lstat", "mkdir", "open", "readdir", "readFile", "rm", "stat", "unlink", "utimes", "writeFile"]) {
  const real = fs[`${name}Sync`];
  fs[`${name}Sync`] = (path, ...rest) => real(onDisk(path), ...rest);
}

const { renameSync, watch } = fs;
let refusals = Number(FAKE_REFUSED_RENAMES ?? 0);
fs.watch = (path, ...rest) => watch(onDisk(path), ...rest);
fs.renameSync = (from, to) => {
  if (!to.startsWith("/") && refusals-- > 0) throw Object.assign(new Error("in use"), { code: "EPERM" });
  renameSync(onDisk(from), onDisk(to));
};

const { fileURLToPath, pathToFileURL } = url;
url.fileURLToPath = (uri) => fileURLToPath(uri, { windows: /^file:\/\/\/\w(?::|%3A)/i.test(String(uri)) });
url.pathToFileURL = (path) =>
  path.startsWith("/") ? pathToFileURL(path) : new URL(`file:///${encodeURI(path.replaceAll("\\", "/"))}`);

Object.defineProperty(process, "platform", { value: "win32" });
process.cwd = () => FAKE_CWD;
// Only the main thread sees the real variables, whose names have no case.
if (isMainThread) {
  const nameOf = (variables, wanted) =>
    Object.keys(variables).find((name) => name.toUpperCase() === String(wanted).toUpperCase());
  process.env = new Proxy(process.env, { get: (variables, name) => variables[nameOf(variables, name)] });
}
