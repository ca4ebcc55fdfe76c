/** What a release needs besides code: the licences of all that is bundled, and the API's declarations. */

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { REPOSITORY } from "../support.ts";
import { TYPESHED_SOURCE } from "./typeshed.ts";

/** The API's entry point and the one file whose types it exports. */
const PUBLIC_SOURCES = ["cli/entries/api", "project/public"];

/** `others` are folders, by the name of what came from them. */
export function thirdPartyLicences(packages: readonly string[], others: Readonly<Record<string, string>> = {}): string {
  const sources = [
    ["typeshed", TYPESHED_SOURCE],
    ...Object.entries(others),
    ...packages.map((folder) => [folder.replace(/.*node_modules\//, ""), join(REPOSITORY, folder)]),
  ];
  const sections = sources.map(([name, folder]) => {
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    if (file === undefined) throw new Error(`${name} is bundled but has no licence file`);
    return `===== ${name} =====\n\n${readFileSync(join(folder, file), "utf8").trim()}\n`;
  });
  return sections.join("\n");
}

/** Texts by file name. */
export async function declarations(): Promise<Map<string, string>> {
  const { default: typescript } = await import("typescript");
  const entries = PUBLIC_SOURCES.map((name): [string, string] => {
    const source = readFileSync(join(REPOSITORY, "src", `${name}.ts`), "utf8");
    const { outputText } = typescript.transpileDeclaration(source, { fileName: `${name}.ts` });
    return [`types/${name}.d.ts`, outputText.replaceAll('.ts"', '.js"')];
  });
  return new Map(entries);
}
