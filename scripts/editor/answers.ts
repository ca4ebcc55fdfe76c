/** How often each server has each kind of answer, at the same names in real code. It does not judge what they say. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  type CompletionItem,
  type CompletionList,
  type Hover,
  type InlayHint,
  type Location,
  LSPErrorCodes,
  Range,
  ResponseError,
  type SemanticTokens,
  type SignatureHelp,
} from "vscode-languageserver-protocol/node";
import type { LanguageClient } from "./language-client.ts";
import { namesOf, type Sample } from "./samples.ts";
import { printTable, type ServerName, type Setting, spread, startServer } from "./servers.ts";

const FILES_SAMPLED = 10;
const RETRIES = 5;

/** Null for a refusal too. */
type Ask = <T>(method: string, more?: object) => Promise<T | null>;
type Question = (ask: Ask, sample: Sample) => Promise<boolean>;

const hasAny = (answer: unknown): boolean => (Array.isArray(answer) ? answer.length > 0 : answer !== null);
const answered =
  (method: string, more?: object): Question =>
  async (ask) =>
    hasAny(await ask(method, more));

async function hoverText(ask: Ask): Promise<string> {
  const contents = (await ask<Hover>("hover"))?.contents ?? "";
  return [contents]
    .flat()
    .map((part) => (typeof part === "string" ? part : part.value))
    .join("\n");
}

/** Words after the signature, other than links to types and classwise's own remarks and chain of calls. */
function hasProse(hover: string): boolean {
  const rest = hover
    .replace(/```(?:python|xml)\n.*?\n```/gs, "")
    .replace(/```text\n(?:A parameter of |[^\n]*:\d+\n[├└]).*?\n```/gs, "")
    .replace(/^.*\]\(file:.*$|`{3,}\w*/gm, "");
  return /\p{L}{2}/u.test(rest);
}

function coversToken({ data }: SemanticTokens, { position }: Sample): boolean {
  let [line, column] = [0, 0];
  for (let at = 0; at < data.length; at += 5) {
    [line, column] = [line + data[at], data[at] > 0 ? data[at + 1] : column + data[at + 1]];
    if (line === position.line && column <= position.character && position.character < column + data[at + 2])
      return true;
  }
  return false;
}

const QUESTIONS: Readonly<Record<string, Question>> = {
  hover: async (ask) => (await hoverText(ask)) !== "",
  "hover with prose": async (ask) => hasProse(await hoverText(ask)),
  definition: answered("definition"),
  "definition in a `.py` file": async (ask) =>
    [(await ask<Location[]>("definition")) ?? []].flat().some(({ uri }) => uri.endsWith(".py")),
  declaration: answered("declaration"),
  "type definition": answered("typeDefinition"),
  implementation: answered("implementation"),
  references: answered("references", { context: { includeDeclaration: true } }),
  highlights: answered("documentHighlight"),
  "call hierarchy": answered("prepareCallHierarchy"),
  "rename accepted": answered("prepareRename"),
  "completion offers the name": async (ask, { name, position, isUse }) => {
    const afterFirst = { position: { ...position, character: position.character + 1 }, context: { triggerKind: 1 } };
    const answer = isUse ? await ask<CompletionList | CompletionItem[]>("completion", afterFirst) : null;
    return (Array.isArray(answer) ? answer : (answer?.items ?? [])).some(({ label }) => label === name);
  },
  "signature help": async (ask, { inCall }) =>
    hasAny((inCall && (await ask<SignatureHelp>("signatureHelp", { position: inCall }))?.signatures) ?? null),
  "semantic token": async (ask, sample) =>
    coversToken((await ask<SemanticTokens>("semanticTokens/full")) ?? { data: [] }, sample),
  "inlay hint on the line": async (ask, { position: { line } }) => {
    const hints = await ask<InlayHint[]>("inlayHint", { range: Range.create(line, 0, line + 1, 0) });
    return hints?.some(({ position }) => position.line === line) ?? false;
  },
};

/** Each request is sent once. One that a server gives up on, as it is still loading, is sent again. */
function askerAt(client: LanguageClient, { file, position }: Sample, known: Map<string, Promise<unknown>>): Ask {
  const send = async (method: string, params: object, retries: number): Promise<unknown> => {
    try {
      return await client.connection.sendRequest(`textDocument/${method}`, params);
    } catch (error) {
      if (!(error instanceof ResponseError)) throw error;
      const isPassing = [
        LSPErrorCodes.ContentModified,
        LSPErrorCodes.RequestCancelled,
        LSPErrorCodes.ServerCancelled,
      ].some((code) => code === error.code);
      return isPassing && retries > 0 ? send(method, params, retries - 1) : null;
    }
  };
  return <T>(method: string, more = {}) => {
    const params = { textDocument: { uri: client.uri(file) }, ...(!method.endsWith("/full") && { position }), ...more };
    const key = JSON.stringify([method, params]);
    if (!known.has(key)) known.set(key, send(method, params, RETRIES));
    return known.get(key) as Promise<T | null>;
  };
}

export interface Sampled {
  readonly setting: Setting;
  readonly files: readonly string[];
}

/** `count` names are taken from each project. With `misses: "listed"`, it says where only a peer has an answer. */
export async function countAnswers(
  names: readonly ServerName[],
  projects: readonly Sampled[],
  count: number,
  misses: "listed" | "counted",
): Promise<void> {
  const given = new Map(Object.keys(QUESTIONS).map((kind) => [kind, names.map(() => new Set<Sample>())]));
  let total = 0;
  for (const { setting, files } of projects) {
    const textOf = (file: string) => readFileSync(join(setting.folder, file), "utf8");
    const opened = spread(
      files.filter((file) => file.endsWith(".py") && textOf(file) !== ""),
      FILES_SAMPLED,
    );
    const samples = spread(
      opened.flatMap((file) => namesOf(file, textOf(file))),
      count,
    );
    total += samples.length;
    for (const [index, name] of names.entries()) {
      const { client } = await startServer(name, setting);
      for (const file of opened) await client.open(file, textOf(file));
      const known = new Map<string, Promise<unknown>>();
      for (const sample of samples) {
        for (const [kind, question] of Object.entries(QUESTIONS))
          if (await question(askerAt(client, sample, known), sample)) given.get(kind)?.[index].add(sample);
      }
      client.server.kill();
    }
  }
  printTable(
    [`of ${total} names`, ...names],
    [...given].map(([kind, sets]) => [kind, ...sets.map(({ size }) => size)]),
  );
  for (const [kind, [own, ...peers]] of misses === "listed" ? given : []) {
    for (const sample of new Set(peers.flatMap((set) => [...set]).filter((one) => !own.has(one)))) {
      const having = names.slice(1).filter((_, index) => peers[index].has(sample));
      console.log(`${kind}: ${sample.file}:${sample.position.line + 1} ${sample.name} (${having.join(", ")})`);
    }
  }
}
