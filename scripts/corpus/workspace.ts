/** Lays out `.corpus/`: the pinned packages, the pinned peers, and one project folder for each package. */

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { REPOSITORY, UsageError } from "../support.ts";

export const PYTHON_VERSION = "3.13";
export const CORPUS = join(REPOSITORY, ".corpus");
export const PACKAGES_ENVIRONMENT = join(CORPUS, "packages");
export const PEERS_ENVIRONMENT = join(CORPUS, "peers");

/** Each package's importable folders. */
export const PACKAGES: Readonly<Record<string, readonly string[]>> = {
  click: ["click"],
  jinja2: ["jinja2"],
  attrs: ["attr", "attrs"],
  rich: ["rich"],
  httpx: ["httpx"],
  packaging: ["packaging"],
  trio: ["trio"],
  pydantic: ["pydantic"],
  sqlalchemy: ["sqlalchemy"],
  django: ["django"],
  sympy: ["sympy"],
};

export interface CorpusProject {
  readonly name: string;
  readonly folder: string;
  /** What to check, relative to `folder`. */
  readonly targets: readonly string[];
}

/** With these, each checker takes the folder as its project and looks no further up. */
const SETTINGS_FILES = {
  "pyrightconfig.json": "{}\n",
  "mypy.ini": "[mypy]\n",
  "ty.toml": "[src]\nrespect-ignore-files = false\n",
  "pyrefly.toml": "use-ignore-files = false\ndisable-project-excludes-heuristics = true\n",
  "classwise.toml": "",
};

const requirements = (name: string) => join(REPOSITORY, "scripts", "corpus", name);

/** Changes whenever a pin does, so that nothing made from older pins is reused. */
function fingerprint(...files: string[]): string {
  const hash = createHash("sha256");
  for (const file of files) hash.update(readFileSync(file));
  return hash.digest("hex").slice(0, 12);
}

export function pinsFingerprint(): string {
  const pyright = join(REPOSITORY, "node_modules", "pyright", "package.json");
  return fingerprint(requirements("packages.txt"), requirements("peers.txt"), pyright);
}

function findInterpreter(requested: string | undefined): string {
  for (const candidate of requested ? [requested] : [`python${PYTHON_VERSION}`, "python3"]) {
    try {
      const version = execFileSync(candidate, ["--version"], { encoding: "utf8", stdio: ["ignore", "pipe", "ignore"] });
      if (version.startsWith(`Python ${PYTHON_VERSION}.`)) return candidate;
    } catch {
      // Not installed under this name.
    }
  }
  throw new UsageError(`the corpus needs Python ${PYTHON_VERSION}: put it on PATH or pass --python INTERPRETER`);
}

/** Returns whether it had to install. */
function ensureEnvironment(folder: string, pins: string, python: string | undefined): boolean {
  const stamp = join(folder, `pins-${fingerprint(pins)}`);
  if (existsSync(stamp)) return false;
  const interpreter = findInterpreter(python);
  console.error(`Installing ${pins}`);
  execFileSync(interpreter, ["-m", "venv", "--clear", folder], { stdio: "inherit" });
  const install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps", "-r", pins];
  execFileSync(join(folder, "bin", "python"), install, { stdio: "inherit" });
  writeFileSync(stamp, "");
  return true;
}

export function install(python: string | undefined): void {
  if (ensureEnvironment(PACKAGES_ENVIRONMENT, requirements("packages.txt"), python)) {
    rmSync(join(CORPUS, "projects"), { recursive: true, force: true });
  }
  installPeers(python);
}

export function installPeers(python: string | undefined): void {
  ensureEnvironment(PEERS_ENVIRONMENT, requirements("peers.txt"), python);
}

export function writeSettingsFiles(folder: string): void {
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of Object.entries(SETTINGS_FILES)) writeFileSync(join(folder, name), text);
}

/** Copies a package out of site-packages, where some peers refuse to report anything. */
export function copyPackage(name: string, folder: string): CorpusProject {
  const sitePackages = join(PACKAGES_ENVIRONMENT, "lib", `python${PYTHON_VERSION}`, "site-packages");
  const targets = PACKAGES[name];
  for (const target of targets) {
    const filter = (path: string) => !path.endsWith("__pycache__");
    cpSync(join(sitePackages, target), join(folder, target), { recursive: true, filter });
  }
  writeSettingsFiles(folder);
  return { name, folder, targets };
}

export function corpusProject(name: string): CorpusProject {
  const folder = join(CORPUS, "projects", name);
  const isComplete = existsSync(join(folder, "classwise.toml"));
  return isComplete ? { name, folder, targets: PACKAGES[name] } : copyPackage(name, folder);
}

/** The Python files of a project, relative to its folder. */
export function sourceFiles(project: CorpusProject): string[] {
  return readdirSync(project.folder, { recursive: true, encoding: "utf8" })
    .filter((path) => /\.pyi?$/.test(path))
    .sort();
}
