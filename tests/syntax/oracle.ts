/** The typed face of `oracle.py`, and the helpers that all syntax tests share. */

import { readFileSync } from "node:fs";
import type { SyntaxTree } from "../../src/syntax/nodes.ts";
import { type ParseOptions, parseModule } from "../../src/syntax/parse.ts";
import { CPYTHON_MINOR, loadPythonModule } from "../support/cpython.ts";

export function readBeside(name: string): string {
  return readFileSync(new URL(name, import.meta.url), "utf8");
}

export function parse(text: string, options: Partial<ParseOptions> = {}) {
  return parseModule(text, { minor: CPYTHON_MINOR, deferBodies: false, isStub: false, ...options });
}

export function messages(tree: SyntaxTree): string[] {
  return tree.problems.map((problem) => problem.message);
}

export async function loadOracle() {
  const call = await loadPythonModule(readBeside("oracle.py"));
  return {
    standardLibrary: () => call<Record<string, string>>("standard_library"),
    tree: (text: string) => call<unknown>("tree", text),
    characterNamed: (name: string) => call<string | null>("character_named", name),
    refusal: (text: string) => call<string | null>("refusal", text),
    refusalOfBytes: (bytes: Uint8Array) => call<string | null>("refusal_of_bytes", [...bytes]),
    encode: (text: string, codec: string) => Uint8Array.from(call<number[]>("encode", text, codec)),
  };
}

export type Oracle = Awaited<ReturnType<typeof loadOracle>>;
