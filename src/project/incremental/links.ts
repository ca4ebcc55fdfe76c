/** Notes what each module asks of the resolver, in a form that a later run can ask again. */

import type { EntryPoint } from "../../modules/entry-points.ts";
import type { Reach } from "../../modules/neighbours.ts";
import type { ModuleResolver } from "../../modules/resolver.ts";
import { type ModuleLoader, Origin, type SourceModule } from "../../modules/source-module.ts";
import { followAspect, noteSearch } from "../../types/footprint.ts";
import { digestText } from "./digest.ts";
import type { Link } from "./journal.ts";

/** A request is for the module's name and origin, for a stub's source, for `/submodule`, or an import as written. */
const IDENTITY = "=";
export const IMPLEMENTATION = ">";
const SUBMODULE = "/";
/** Followed by the reach and the word. */
const MENTION = "?";
/** Followed by a file name, or by a group. */
const MODULES_ABOVE = "^";
const TEXTS_ABOVE = "~";
const ENTRY_POINTS = "@";

/** The word, if the request is for the modules that mention one. Its outcome is their paths, a line each. */
export function mentionedWord(request: string): string | undefined {
  return request.startsWith(MENTION) ? request.slice(request.indexOf(" ") + 1) : undefined;
}

/** Only a change of the folders can change its outcome. */
export function isAboutPaths(request: string): boolean {
  return request.startsWith(`${MENTION}paths `);
}

export function outcomeOf(resolver: ModuleResolver, module: SourceModule, request: string): string {
  if (request === IDENTITY) return `${module.name} ${module.origin} ${module.isPackage}`;
  if (request.startsWith(MODULES_ABOVE)) return pathLines(resolver.modulesAbove(module, request.slice(1)));
  if (request.startsWith(TEXTS_ABOVE))
    return resolver
      .textsAbove(module, request.slice(1))
      .map((text) => digestText(text))
      .join();
  if (request.startsWith(ENTRY_POINTS)) return JSON.stringify(resolver.entryPoints(module, request.slice(1)));
  const word = mentionedWord(request);
  if (word !== undefined) {
    const reach = request.slice(MENTION.length, request.indexOf(" ")) as Reach;
    return pathLines(resolver.mentioning(module, word, reach));
  }
  const describe = (found: SourceModule) => resolver.keyOf(found) ?? `${found.name} ${found.origin}`;
  if (request === IMPLEMENTATION || request.startsWith(SUBMODULE)) {
    const found =
      request === IMPLEMENTATION ? resolver.implementation(module) : resolver.submodule(module, request.slice(1));
    return found ? describe(found) : "";
  }
  const name = request.replace(/^\.+/, "");
  const level = request.length - name.length;
  const found = resolver.resolve(module, level, name);
  return found ? describe(found) : `not found: ${resolver.explainFailure(module, level, name).join("\n")}`;
}

function pathLines(modules: readonly SourceModule[]): string {
  return modules.map(({ path }) => path).join("\n");
}

export class LinkingLoader implements ModuleLoader {
  private readonly requests = new Map<SourceModule, Set<string>>();

  constructor(
    private readonly resolver: ModuleResolver,
    private readonly onLink: (link: Link) => void,
  ) {}

  resolve(importer: SourceModule, level: number, name: string): SourceModule | undefined {
    this.note(importer, ".".repeat(level) + name);
    return this.meet(this.resolver.resolve(importer, level, name));
  }

  submodule(parent: SourceModule, name: string): SourceModule | undefined {
    if (parent.isPackage) this.note(parent, SUBMODULE + name);
    return this.meet(this.resolver.submodule(parent, name));
  }

  implementation(stub: SourceModule): SourceModule | undefined {
    this.note(stub, IMPLEMENTATION);
    return this.meet(this.resolver.implementation(stub));
  }

  around(module: SourceModule, reach: Reach): readonly SourceModule[] {
    return this.resolver.around(module, reach);
  }

  mentioning(module: SourceModule, word: string, reach: Reach): readonly SourceModule[] {
    const found = this.resolver.mentioning(module, word, reach);
    // A search of a package serves only the check that makes it, and the others serve results that are kept.
    if (reach === "package") noteSearch(word);
    else this.note(module, `${MENTION}${reach} ${word}`, pathLines(found));
    if (reach === "package") for (const one of found) followAspect(one, "found");
    for (const one of found) this.meet(one);
    return found;
  }

  modulesAbove(module: SourceModule, fileName: string): readonly SourceModule[] {
    this.note(module, MODULES_ABOVE + fileName);
    return this.resolver.modulesAbove(module, fileName).flatMap((one) => this.meet(one) ?? []);
  }

  textsAbove(module: SourceModule, fileName: string): readonly string[] {
    this.note(module, TEXTS_ABOVE + fileName);
    return this.resolver.textsAbove(module, fileName);
  }

  entryPoints(asker: SourceModule, group: string): readonly EntryPoint[] {
    this.note(asker, ENTRY_POINTS + group);
    return this.resolver.entryPoints(asker, group);
  }

  standardSummaries(stub: SourceModule): string | undefined {
    return this.resolver.standardSummaries(stub);
  }

  standardMentions(word: string): boolean {
    return this.resolver.standardMentions(word);
  }

  standard(name: string): SourceModule | undefined {
    return this.resolver.standard(name);
  }

  explainFailure(importer: SourceModule, level: number, name: string): readonly string[] {
    return this.resolver.explainFailure(importer, level, name);
  }

  meet(module: SourceModule | undefined): SourceModule | undefined {
    if (module) this.note(module, IDENTITY);
    return module;
  }

  private note(module: SourceModule, request: string, outcome?: string): void {
    if (module.origin === Origin.Typeshed) return;
    const earlier = this.requests.get(module) ?? new Set();
    if (earlier.has(request)) return;
    this.requests.set(module, earlier.add(request));
    const key = this.resolver.keyOf(module);
    if (key !== undefined) this.onLink([key, request, outcome ?? outcomeOf(this.resolver, module, request)]);
  }
}
