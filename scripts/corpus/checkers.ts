/** How to run each checker on a corpus project, and how to read what it reports. */

import { spawnSync } from "node:child_process";
import { devNull } from "node:os";
import { join, relative, resolve } from "node:path";
import { REPOSITORY } from "../support.ts";
import { type CorpusProject, PACKAGES_ENVIRONMENT, PEERS_ENVIRONMENT, PYTHON_VERSION } from "./workspace.ts";

export const PEERS = ["pyright", "mypy", "ty", "pyrefly"] as const;
export const CHECKERS = ["classwise", ...PEERS] as const;
/** zuban is timed, but has no vote on which findings are right. */
export const TIMED_CHECKERS = [...CHECKERS, "zuban"] as const;
export type Checker = (typeof TIMED_CHECKERS)[number];

export const DEFAULT_BUILD = join(REPOSITORY, "dist");

export interface Finding {
  readonly file: string;
  readonly line: number;
  readonly message: string;
  readonly notes?: readonly string[];
}

export interface RunOptions {
  /** The folder that holds the build of classwise. */
  readonly build: string;
  /** The Node that runs classwise and pyright, if not this one. */
  readonly node?: string;
  /** Lets a checker that has a cache use it. */
  readonly cached?: boolean;
  readonly classwiseFlags?: readonly string[];
  /** The virtual environment in which imports are found, if not that of the corpus. */
  readonly environment?: string;
  readonly pythonVersion?: string;
}

export function commandLine(checker: Checker, project: CorpusProject, options: RunOptions): string[] {
  const { node = process.execPath, environment = PACKAGES_ENVIRONMENT, pythonVersion = PYTHON_VERSION } = options;
  const python = join(environment, "bin", "python");
  const peer = join(PEERS_ENVIRONMENT, "bin", checker);
  const version = ["--python-version", pythonVersion];
  const commands: Record<Checker, string[]> = {
    classwise: [
      ...[node, join(options.build, "classwise.cjs"), "check", "--output-format", "json"],
      ...[...version, "--python", python, ...(options.cached ? [] : ["--no-cache"]), ...(options.classwiseFlags ?? [])],
    ],
    pyright: [
      ...[node, join(REPOSITORY, "node_modules", "pyright", "index.js"), "--outputjson"],
      ...["--pythonversion", pythonVersion, "--pythonpath", python],
    ],
    mypy: [
      ...[peer, "--check-untyped-defs", ...version, "--python-executable", python],
      ...(options.cached ? [] : [`--cache-dir=${devNull}`]),
    ],
    zuban: [peer, "check", "--mode=default", ...version, "--python-executable", python],
    ty: [peer, "check", "--output-format=concise", "--color=never", ...version, "--python", python],
    pyrefly: [
      ...[peer, "check", "--preset=default", "--output-format=min-text", "--min-severity=warn"],
      ...[...version, "--python-interpreter-path", python],
    ],
  };
  return [...commands[checker], ...project.targets];
}

interface ClasswiseOutput {
  diagnostics: { file: string; line: number; severity: string; rule: string; message: string; notes: string[] }[];
}

interface PyrightOutput {
  generalDiagnostics: { file: string; severity: string; rule?: string; message: string; range?: PyrightRange }[];
}

interface PyrightRange {
  start: { line: number };
}

/** These say nothing about types, and no other checker has them. */
const PYRIGHT_ASIDES = ["reportMissingModuleSource", "reportUnusedExpression"];
const TEXT_LINE = /^(?:ERROR | WARN )?(\S+?\.pyi?):(\d+)[:\d-]*: ?(.*)$/;

function parseFindings(checker: Checker, output: string): Finding[] {
  if (checker === "classwise") {
    return (JSON.parse(output) as ClasswiseOutput).diagnostics
      .filter(({ severity }) => severity !== "info")
      .map(({ file, line, rule, message, notes }) => ({ file, line, message: `[${rule}] ${message}`, notes }));
  }
  if (checker === "pyright") {
    return (JSON.parse(output) as PyrightOutput).generalDiagnostics
      .filter(({ severity, rule }) => severity !== "information" && !PYRIGHT_ASIDES.includes(rule ?? ""))
      .map(({ file, range, rule, message }) => ({
        file,
        line: (range?.start.line ?? 0) + 1,
        message: `[${rule ?? "error"}] ${message.split("\n")[0]}`,
      }));
  }
  return output.split("\n").flatMap((text) => {
    const match = TEXT_LINE.exec(text);
    return match && !/^(note|info)/.test(match[3])
      ? [{ file: match[1], line: Number(match[2]), message: match[3] }]
      : [];
  });
}

export interface CheckerRun {
  readonly findings: readonly Finding[];
  /** What the checker said, if it did not finish cleanly. */
  readonly failure: string | null;
}

export function runChecker(checker: Checker, project: CorpusProject, options: RunOptions): CheckerRun {
  const [program, ...args] = commandLine(checker, project, options);
  const run = spawnSync(program, args, { cwd: project.folder, encoding: "utf8", maxBuffer: 2 ** 30 });
  const finished = run.status === 0 || (run.status === 1 && run.stdout !== "");
  const said = run.error?.message ?? (run.stderr || run.stdout).slice(0, 4000);
  const failure = finished ? null : `${checker} ended with ${run.signal ?? `status ${run.status}`}: ${said}`;
  // After an internal failure in one file, classwise still reports on the others.
  const hasOutput = finished || (checker === "classwise" && run.status === 2 && run.stdout !== "");
  const findings = (hasOutput ? parseFindings(checker, run.stdout) : []).map((finding) => ({
    ...finding,
    file: relative(project.folder, resolve(project.folder, finding.file)),
  }));
  return { findings, failure };
}
