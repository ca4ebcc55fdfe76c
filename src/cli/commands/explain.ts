/** `classwise explain FILE:LINE[:COLUMN]`. */

import { explainLine } from "../../explain/line.ts";
import { bundledTypeshed } from "../../node/check-here.ts";
import { nodeHost, workingFolder } from "../../node/host.ts";
import type { Installation } from "../../node/installation.ts";
import type { ExplainOptions } from "../../project/public.ts";
import { UsageError } from "../../project/usage-error.ts";
import { formatExplanation, formatMermaid } from "../../report/explanation.ts";
import { printableJson } from "../../report/text.ts";
import { Status } from "../status.ts";
import { outputPalette, writeOut } from "../terminal.ts";

export interface ExplainFlags extends Pick<ExplainOptions, "pythonVersion" | "python"> {
  readonly outputFormat: "full" | "json" | "mermaid";
}

export async function runExplain(installation: Installation, position: string, flags: ExplainFlags): Promise<Status> {
  const [, file, line, column] = /^(.+?):(\d+)(?::(\d+))?$/s.exec(position) ?? [];
  if (file === undefined)
    throw new UsageError(`the position must be FILE:LINE or FILE:LINE:COLUMN, not \`${position}\``);
  if (Number(line) < 1 || Number(column) < 1) throw new UsageError("lines and columns count from 1");
  const options = { ...flags, file, line: Number(line), column: column === undefined ? undefined : Number(column) };
  const explanation = explainLine(nodeHost(workingFolder()), bundledTypeshed(installation), options);
  if (flags.outputFormat === "json") writeOut(printableJson(explanation));
  else if (flags.outputFormat === "mermaid") writeOut(formatMermaid(explanation));
  else writeOut(formatExplanation(explanation, await outputPalette()));
  return Status.Clean;
}
