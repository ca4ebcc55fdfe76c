/** The command line. A command declares its flags here, and its code is loaded only when it runs. */

import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { version } from "../../package.json";
import type { Installation } from "../node/installation.ts";
import { describeFailure } from "../project/results.ts";
import { UsageError } from "../project/usage-error.ts";
import { FORMATS } from "../report/formats.ts";
import { printable } from "../report/text.ts";
import type { AnnotateFlags } from "./commands/annotate.ts";
import type { CheckFlags } from "./commands/check.ts";
import type { CoverageFlags } from "./commands/coverage.ts";
import { addExplainCommand } from "./commands/explain-flags.ts";
import type { InitFlags } from "./commands/init.ts";
import { addServerCommand } from "./commands/server-flags.ts";
import { Status } from "./status.ts";
import { writeError, writeOut } from "./terminal.ts";

function addNames(list: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...list.split(/[\s,]+/).filter((name) => name !== "")];
}

const addPattern = (pattern: string, earlier: readonly string[] = []): string[] => [...earlier, pattern];

const WRITING_FLAGS = ["writeBaseline", "pruneBaseline", "fix", "addIgnores"];
const MOST_THREADS = 64;

function parseThreads(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= MOST_THREADS) return Number(text);
  throw new InvalidArgumentError(`It must be a whole number from 1 to ${MOST_THREADS}.`);
}

function parsePercentage(text: string): number {
  if (/^\d+(?:\.\d+)?$/.test(text) && Number(text) <= 100) return Number(text);
  throw new InvalidArgumentError("It must be a number from 0 to 100.");
}

/** Those that say which files are meant, and how they are read. */
function withProjectFlags(command: Command): Command {
  return command
    .argument("[path...]", "files and folders (default: the working folder)")
    .option("--python-version <version>", "the Python to check for, such as 3.13")
    .option("--python <path>", "the virtual environment or interpreter whose packages to use")
    .option("--python-platform <platform>", "the sys.platform to check for, such as linux, darwin or win32")
    .option("--config <file>", "the settings to use, in place of those that would be found")
    .option("--exclude <pattern>", "leave out what matches, as in .gitignore; may be repeated", addPattern);
}

function commandLine(installation: Installation, finish: (status: Status) => void): Command {
  const program = new Command("classwise")
    .description("A static type checker for Python that follows CPython's object model.")
    .version(`classwise ${version}`)
    .exitOverride()
    .configureOutput({
      writeOut,
      writeErr: writeError,
      outputError: (text) => writeError(`${printable(text.trimEnd().replace("\n(Did", " (did"))}\n`),
    });

  withProjectFlags(program.command("check").description("check Python files"))
    .option("--force-exclude", "leave out what is excluded even if it is named")
    .addOption(
      new Option("--stdin-filename <path>", "check standard input as the file at this path").conflicts([
        ...WRITING_FLAGS,
        "watch",
      ]),
    )
    .addOption(
      new Option("--changed-since <ref>", "report only the findings added since branching from this commit").conflicts([
        "writeBaseline",
        "pruneBaseline",
      ]),
    )
    .option("--select <names>", "report only these rules and groups, separated by commas", addNames)
    .option("--strict", "also report missing annotations, and where Any gets through")
    .option("--error-on-warning", "exit with status 1 for warnings too")
    .option("--exit-zero", "exit with status 0 whatever is found")
    .option("--fix", "make the fixes that are certain, such as adding a dropped await")
    .addOption(new Option("--add-ignores", "silence each finding with a comment").conflicts("writeBaseline"))
    .addOption(new Option("--output-format <format>", "how to report").choices(Object.keys(FORMATS)).default("full"))
    .option("--baseline <file>", "the findings to hide (default: classwise-baseline.json)")
    .option("--no-baseline", "show the findings in the baseline too")
    .addOption(new Option("--write-baseline", "record today's findings in the baseline").conflicts("pruneBaseline"))
    .option("--prune-baseline", "drop fixed findings from the baseline")
    .option("--error-on-stale-baseline", "exit with status 1 if the baseline has findings that are fixed")
    .option("--no-cache", "neither read nor write cached results")
    .option("--threads <count>", "how many threads to check on (default: by the size of the work)", parseThreads)
    .addOption(new Option("--watch", "check again whenever a file changes").conflicts(WRITING_FLAGS))
    .option("--stats", "say where the time went")
    .option("--verbose", "say which settings and environment are used")
    .action(async (paths: string[], flags: CheckFlags) => {
      const run = flags.watch
        ? (await import("./commands/watch.ts")).runWatch
        : (await import("./commands/check.ts")).runCheck;
      finish(await run(installation, paths, flags));
    });

  withProjectFlags(program.command("annotate").description("write the annotations that the code gives evidence for"))
    .option("--diff", "show the changes, and write nothing")
    .action(async (paths: string[], flags: AnnotateFlags) => {
      const { runAnnotate } = await import("./commands/annotate.ts");
      finish(await runAnnotate(installation, paths, flags));
    });

  withProjectFlags(
    program.command("coverage").description("say how much of the code has known types, and why the rest has not"),
  )
    .addOption(new Option("--output-format <format>", "how to report").choices(["full", "json"]).default("full"))
    .option(
      "--fail-under <percent>",
      "exit with status 1 if fewer of the expressions have a known type",
      parsePercentage,
    )
    .action(async (paths: string[], flags: CoverageFlags) => {
      const { runCoverage } = await import("./commands/coverage.ts");
      finish(runCoverage(installation, paths, flags));
    });

  program
    .command("init")
    .description("write settings for this project, carried over from those of mypy, pyright, ty or pyrefly")
    .option("--from <source>", "one of those, or the path of a settings file (default: the first that is found)")
    .option("--dry-run", "print the settings, and write nothing")
    .action(async (flags: InitFlags) => {
      const { runInit } = await import("./commands/init.ts");
      finish(runInit(flags));
    });

  addExplainCommand(program, installation, finish);
  addServerCommand(program, installation, finish);

  program
    .command("rule")
    .description("list the rules, or describe one")
    .argument("[name]", "a rule or a group")
    .action(async (name: string | undefined) => {
      const { runRule } = await import("./commands/rule.ts");
      finish(runRule(name));
    });

  return program;
}

export async function main(installation: Installation, args: readonly string[]): Promise<Status> {
  let status = Status.Clean;
  const finish = (outcome: Status) => {
    status = outcome;
  };
  try {
    await commandLine(installation, finish).parseAsync(args, { from: "user" });
    return status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? Status.Clean : Status.Trouble;
    if (error instanceof UsageError) writeError(`error: ${printable(error.message)}\n`);
    else writeError(`error: internal failure: ${describeFailure(error).trace.split("\n").map(printable).join("\n")}\n`);
    return Status.Trouble;
  }
}
