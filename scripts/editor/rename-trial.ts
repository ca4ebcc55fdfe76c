/** The property that a rename must have: afterwards the code still parses, and has the same diagnostics. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  DocumentDiagnosticReportKind,
  DocumentDiagnosticRequest,
  LSPErrorCodes,
  RenameRequest,
  ResponseError,
} from "vscode-languageserver-protocol/node";
import { applyEdits, editsByUri } from "./apply-edits.ts";
import type { LanguageClient } from "./language-client.ts";
import { namesOf, type Sample } from "./samples.ts";

/** So that nothing is sent unasked. */
export const TRIAL_CAPABILITIES = { textDocument: { diagnostic: {} } };

export type Outcome =
  | { readonly is: "refused"; readonly reason: string }
  /** `differences` are the diagnostics that came or went. */
  | { readonly is: "renamed"; readonly edits: number; readonly differences: readonly string[] };

export class RenameTrial {
  /** One for each name, so that `self` and `str` do not crowd out the rest. */
  readonly samples: readonly Sample[];
  private readonly texts: ReadonlyMap<string, string>;
  private readonly before = new Map<string, string[]>();

  constructor(
    private readonly client: LanguageClient,
    files: readonly string[],
  ) {
    this.texts = new Map(files.map((file) => [file, readFileSync(join(client.root, file), "utf8")]));
    const names = [...this.texts].flatMap(([file, text]) => namesOf(file, text));
    this.samples = [...new Map(names.map((sample) => [sample.name, sample])).values()];
  }

  /** The edits are made in unsaved texts, which are closed again. */
  async rename({ file, name, position }: Sample): Promise<Outcome> {
    const { client, texts } = this;
    // The new name is as private as the old, and as much in capitals.
    const newName = name + (name === name.toUpperCase() ? "_RENAMED" : "_renamed");
    const params = { textDocument: { uri: client.uri(file) }, position, newName };
    const edit = await client.connection.sendRequest(RenameRequest.type, params).catch((error: unknown) => {
      if (error instanceof ResponseError && error.code === LSPErrorCodes.RequestFailed) return error.message;
      throw error;
    });
    if (edit === null || typeof edit === "string") return { is: "refused", reason: edit ?? "no answer" };

    const edits = editsByUri(edit);
    const word = new RegExp(`(?<!\\p{XID_Continue})${name}(?!\\p{XID_Continue})`, "u");
    const affected = [...texts].filter(([, text]) => word.test(text)).map(([one]) => one);
    for (const one of affected) if (!this.before.has(one)) this.before.set(one, await this.findings(one));
    const edited = affected.filter((one) => edits.has(client.uri(one)));
    for (const one of edited)
      await client.show(one, applyEdits(texts.get(one) ?? "", edits.get(client.uri(one)) ?? []));
    const differences: string[] = [];
    for (const one of affected) {
      const [before, after] = [this.before.get(one) ?? [], await this.findings(one)];
      differences.push(...before.filter((found) => !after.includes(found)).map((found) => `gone: ${found}`));
      differences.push(...after.filter((found) => !before.includes(found)).map((found) => `new: ${found}`));
    }
    for (const one of edited) await client.close(one);
    return { is: "renamed", edits: [...edits.values()].flat().length, differences };
  }

  /** Syntax errors are among them. */
  private async findings(file: string): Promise<string[]> {
    const { client } = this;
    const report = await client.connection.sendRequest(DocumentDiagnosticRequest.type, {
      textDocument: { uri: client.uri(file) },
    });
    const items = report.kind === DocumentDiagnosticReportKind.Full ? report.items : [];
    const found = items.map(({ range, code }) => `${file}:${range.start.line + 1} ${code}`);
    return found.map((one, index) => `${one} #${index - found.indexOf(one) + 1}`);
  }
}
