/** `classwise check --fix` and `--add-ignores`: the only times that checked files are written to. */

import { FileError } from "../../modules/file-system.ts";
import { isNotebook } from "../../modules/notebook.ts";
import { disk } from "../../node/disk.ts";
import { signalsDelivered } from "../../node/signals.ts";
import { writeUsersFile } from "../../node/users-files.ts";
import { ignoreEdits } from "../../project/edits/add-ignores.ts";
import { editBytes, withoutOverlaps } from "../../project/edits/apply.ts";
import { soundEdits } from "../../project/edits/verify.ts";
import { displayPath } from "../../project/present.ts";
import type { FileDiagnostic, FileResult } from "../../project/results.ts";
import { UsageError } from "../../project/usage-error.ts";
import { counted, printable } from "../../report/text.ts";
import type { Edit } from "../../rules/edit.ts";
import { decodeSource } from "../../syntax/decode.ts";
import { LineMap } from "../../syntax/line-map.ts";
import { writeError } from "../terminal.ts";
import type { CheckFlags } from "./check.ts";

/** An edit, and how many findings it deals with. */
type CountedEdit = Edit & { readonly count: number };

type Planner = (text: string, diagnostics: readonly FileDiagnostic[]) => readonly CountedEdit[];

type Check = (changes: Partial<CheckFlags>) => Promise<{ readonly results: readonly FileResult[] }>;

/** Edits that overlap are made one a round, and silencing a crash uncovers what the typing rules say of it. */
const MOST_ROUNDS = 5;

/** Returns whether every file could be written. */
export async function editFindings(flags: CheckFlags, check: Check, cwd: string): Promise<boolean> {
  // The baseline is written last, from what is left. Until then all findings count.
  const reading: Partial<CheckFlags> = {
    writeBaseline: false,
    pruneBaseline: false,
    errorOnStaleBaseline: false,
    ...(flags.writeBaseline && { baseline: false }),
  };
  const [fixes, ignores] = [new Editing(cwd, planFixes), new Editing(cwd, ignoreEdits)];
  const repeat = async (
    editing: Editing,
    changes: Partial<CheckFlags>,
    isWanted: (all: readonly FileDiagnostic[]) => boolean,
  ) => {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const { results } = await check({ ...reading, ...changes });
      if ((await editing.edit(results.filter(({ diagnostics }) => isWanted(diagnostics)))) === 0) return;
    }
  };
  if (flags.fix) {
    await repeat(fixes, { isFixing: true }, (all) => all.some(({ fix }) => fix));
    writeError(`Fixed ${fixes.summary}\n`);
  }
  if (flags.addIgnores) {
    const isBroken = ({ rule }: FileDiagnostic) => rule === "syntax-error" || rule === "unreadable-file";
    await repeat(ignores, {}, (all) => all.length > 0 && !all.some(isBroken));
    writeError(`Added ignore comments for ${ignores.summary}\n`);
  }
  return !fixes.hasFailed && !ignores.hasFailed;
}

const planFixes: Planner = (_text, diagnostics) => {
  const fixes = diagnostics.flatMap(({ fix }) => fix ?? []);
  return fixes.map((fix) => ({ ...fix, count: fixes.filter(({ start }) => start === fix.start).length }));
};

/** One file that cannot be written does not stop the others. */
class Editing {
  hasFailed = false;
  private findings = 0;
  private readonly written = new Set<string>();
  private readonly passedOver = new Set<string>();
  private readonly refused = new Set<string>();

  constructor(
    private readonly cwd: string,
    private readonly plan: Planner,
  ) {}

  get summary(): string {
    return `${counted(this.findings, "finding")} in ${counted(this.written.size, "file")}`;
  }

  /** Returns how many findings it dealt with. */
  async edit(results: readonly FileResult[]): Promise<number> {
    const before = this.findings;
    // A file that is reached through a link too has its findings twice.
    for (const [real, result] of new Map(results.map((one) => [disk.realPath(one.path), one]))) {
      const count = this.passedOver.has(real) ? 0 : this.tryFile(result, real);
      if (count > 0) this.written.add(real);
      this.findings += count;
      await signalsDelivered();
    }
    return this.findings - before;
  }

  private tryFile(result: FileResult, real: string): number {
    const name = displayPath(this.cwd, result.path);
    try {
      if (!isNotebook(result.path)) return this.editFile(result, name);
      writeError(`note: ${printable(name)} is a notebook, and is left as it is\n`);
    } catch (error) {
      if (!(error instanceof UsageError || error instanceof FileError)) throw error;
      writeError(
        `error: ${printable(error instanceof FileError ? `cannot read ${name}: ${error.message}` : error.message)}\n`,
      );
      this.hasFailed = true;
    }
    this.passedOver.add(real);
    return 0;
  }

  private editFile({ path, diagnostics }: FileResult, name: string): number {
    const content = disk.read(path);
    const bytes = typeof content === "string" ? Buffer.from(content) : content;
    const decoded = decodeSource(bytes);
    if ("error" in decoded || !isAsChecked(decoded.text, diagnostics))
      throw new UsageError(`${name} has changed since it was checked, and is left as it is`);
    const planned = withoutOverlaps(this.plan(decoded.text, diagnostics));
    const edits = soundEdits(decoded.text, planned);
    if (edits.length < planned.length && !this.refused.has(path)) {
      this.refused.add(path);
      const lines = new LineMap(decoded.text);
      for (const { start } of planned.filter((edit) => !edits.includes(edit)))
        writeError(
          `note: ${printable(name)}:${lines.line(start)} is left as it is, since the edit would change the program\n`,
        );
    }
    if (edits.length === 0) return 0;
    const edited = editBytes(bytes, decoded.text, edits);
    if (!edited) throw new UsageError(`cannot edit ${name} in its encoding; save it as UTF-8`);
    writeUsersFile(path, name, edited);
    return edits.reduce((sum, { count }) => sum + count, 0);
  }
}

/** Each finding's line is where it was, and the fix still lies on it. */
function isAsChecked(text: string, diagnostics: readonly FileDiagnostic[]): boolean {
  const lines = new LineMap(text);
  return diagnostics.every(({ line, excerpt, fix }) => {
    const shown = excerpt?.text.replace(/^\.{3}|\.{3}$/g, "") ?? "";
    return lines.lineText(line).includes(shown) && (!fix || fix.replaces === text.slice(fix.start, fix.end));
  });
}
