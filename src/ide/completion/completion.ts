/** What could be typed at a position. The editor narrows the list by what has been typed so far. */

import { type Scope, SourceKind } from "../../binding/scope.ts";
import { attributeOf } from "../../datamodel/attributes.ts";
import { allMemberNames } from "../../datamodel/lookup.ts";
import { visibleNames } from "../../inference/expressions/names.ts";
import { dottedName, type Export, exportOf, importedModule, unscopedName } from "../../inference/imports.ts";
import { fileOf, loader } from "../../inference/program.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { ArgumentKind, type ArgumentNode, type NameNode, NodeKind, type Span } from "../../syntax/nodes.ts";
import { KEYWORDS } from "../../syntax/tokens.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import { SILENT } from "../../types/findings.ts";
import type { Type } from "../../types/type.ts";
import { describe, roleOf } from "../descriptions/describe.ts";
import { documentationOf } from "../descriptions/docstrings.ts";
import { typeOfTargets } from "../descriptions/hover.ts";
import { parameterText } from "../descriptions/signature-text.ts";
import { importableModules, type ModuleCatalogue } from "../imports/module-names.ts";
import { classDefinedAt, classKeywords, type Keyword, keywordsOf, signaturesCalled } from "../names/callees.ts";
import { type Mention, mentionAt } from "../names/mentions.ts";
import { casesOf, holdersOf, memberIn } from "../names/receivers.ts";
import { declarationOf, isAt, type Spot } from "../names/spots.ts";
import { attributeTargets, followed, type Referent } from "../names/targets.ts";
import type { SymbolRole } from "../navigation/symbols.ts";
import { PLACEHOLDER, type View } from "../workspace/view.ts";

export interface Candidate {
  /** An argument's keyword ends in `=`. */
  readonly label: string;
  readonly role: SymbolRole | "argument" | "keyword";
  /** Evaluated only for the candidate that the user looks at. */
  details(view: View): { readonly code: string; readonly documentation: string | null } | null;
}

export interface Completion {
  /** What a candidate replaces: the part of the name before the cursor. */
  readonly span: Span;
  /** The likeliest first. */
  readonly candidates: readonly Candidate[];
}

/** Any other construct that binds a name makes up a new one. */
const REBINDING = [SourceKind.Assign, SourceKind.Augmented, SourceKind.Delete];
const SOFT_KEYWORDS = ["match", "case"];
const TYPED_DICT_KEYWORDS = ["total", "closed", "extra_items"];
const PARTIAL_NAME = /[\p{XID_Continue}]*$/u;
/** Spares the search for the start of a name in a very long line. */
const LONGEST_NAME = 256;

export function completionAt(original: View, offset: number, catalogue: ModuleCatalogue): Completion {
  const before = original.module.text.slice(Math.max(0, offset - LONGEST_NAME), offset);
  const typed = PARTIAL_NAME.exec(before)?.[0] ?? "";
  const span = { start: offset - typed.length, end: offset };
  const view = original.withInsertion(offset, PLACEHOLDER);
  const mention = mentionAt(view.module, offset);
  const isName = mention?.name.includes(PLACEHOLDER) && mention.start === span.start;
  const found = mention && isName ? candidatesFor(view, mention, catalogue) : [];
  const byLabel = new Map<string, Candidate>();
  for (const candidate of found) {
    if (!byLabel.has(candidate.label) && !candidate.label.includes(PLACEHOLDER))
      byLabel.set(candidate.label, candidate);
  }
  return { span, candidates: [...byLabel.values()].sort((a, b) => privacy(a.label) - privacy(b.label)) };
}

function privacy(name: string): number {
  return name.startsWith("__") ? 2 : name.startsWith("_") ? 1 : 0;
}

function candidatesFor(view: View, mention: Mention, catalogue: ModuleCatalogue): Candidate[] {
  const modulesAfter = (level: number, parents: string) =>
    [...importableModules(catalogue, loader(), view.module, level, parents)].map(([name, module]) =>
      named(name, [module]),
    );
  switch (mention.is) {
    case "name":
      return nameCandidates(view, mention.spot);
    case "outer-name":
      return namesInScope(mention.spot.scope);
    case "attribute":
      return membersOfValue(view.typeOf(mention.spot.node.value, mention.spot), mention.spot.scope);
    case "pattern-keyword":
      return membersOfValue(view.typeOf(mention.spot.node.cls, mention.spot), mention.spot.scope);
    case "call-keyword":
    case "class-keyword":
      // The `=` is there already.
      return argumentKeywords(view, mention.spot, mention).map((one) => ({ ...one, label: one.label.slice(0, -1) }));
    case "module":
      return modulesAfter(mention.level, mention.parents);
    case "imported": {
      const { node, scope } = mention.spot;
      const module = importedModule(node, scope);
      const candidates = [
        ...(module ? exportsOf(module) : []),
        ...(module?.isPackage ? modulesAfter(node.level, dottedName(node.path)) : []),
      ];
      return candidates.filter(({ label }) => !node.names.some(({ name }) => name.name === label));
    }
  }
}

function nameCandidates(view: View, spot: Spot<NameNode>): Candidate[] {
  const { node, parent, scope } = spot;
  const source = declarationOf(node, scope)?.source;
  if (source && !REBINDING.includes(source.kind)) return [];
  const keywords = [...Object.keys(KEYWORDS), ...SOFT_KEYWORDS].map((label) => plain(label, "keyword"));
  return [...(parent ? argumentKeywords(view, parent, node) : []), ...namesInScope(scope), ...keywords];
}

const plain = (label: string, role: Candidate["role"]): Candidate => ({ label, role, details: () => null });

function named(label: string, targets: readonly Referent[], typeOf = () => typeOfTargets(targets)): Candidate {
  return {
    label,
    role: roleOf(targets),
    details: (view) => ({ code: describe(label, typeOf(), targets), documentation: documentationOf(view, targets) }),
  };
}

/** A private name as the code of its class writes it. */
function unmangled(name: string, scope: Scope): string {
  const written = name.slice(Math.max(0, name.indexOf("__", 1)));
  return scope.mangle(written) === name ? written : name;
}

function namesInScope(scope: Scope): Candidate[] {
  const lookUp = (name: string): Export => scope.lookUp(name) ?? unscopedName(scope, name);
  return [...visibleNames(scope), ...starredNames(scope.file.scope)].flatMap((name) => {
    const found = lookUp(name);
    return found ? named(unmangled(name, scope), followed(found)) : [];
  });
}

/** All that the star imports of a module might bring. */
function starredNames(scope: Scope, visited = new Set([scope])): string[] {
  return scope.execution.starImports.flatMap((statement) => {
    const module = importedModule(statement, scope);
    const other = module && fileOf(module).scope;
    if (!other || visited.has(other)) return [];
    return [...other.bindings.keys(), ...starredNames(other, visited.add(other))];
  });
}

function exportsOf(module: SourceModule): Candidate[] {
  const { scope } = fileOf(module);
  return [...scope.bindings.keys(), ...starredNames(scope)].flatMap((name) => {
    const found = exportOf(module, name);
    return found ? named(name, followed(found)) : [];
  });
}

function membersOfValue(receiver: Type, scope: Scope): Candidate[] {
  return casesOf(receiver)
    .flatMap(holdersOf)
    .flatMap((holder) => {
      if ("module" in holder) return exportsOf(holder.module);
      return [...allMemberNames(holder.cls)]
        .filter((name) => memberIn(holder, name))
        .map((name) =>
          named(unmangled(name, scope), attributeTargets(receiver, name), () => attributeOf(receiver, name, SILENT)),
        );
    });
}

/** The keywords that the argument which starts at `at` could be, in a call or a class statement. */
function argumentKeywords(view: View, owner: Spot, at: Span): Candidate[] {
  if (!isAt(owner, NodeKind.Call) && !isAt(owner, NodeKind.ClassDef)) return [];
  const args: readonly ArgumentNode[] = owner.node.args;
  if (!args.some(({ start }) => start === at.start)) return [];
  const filled = args.filter(({ kind, start }) => kind === ArgumentKind.Positional && start < at.start).length;
  const candidates = isAt(owner, NodeKind.Call)
    ? signaturesCalled(view, owner).flatMap((signature) => keywordsOf(signature, filled).map(keywordCandidate))
    : classKeywordCandidates(classDefinedAt(owner));
  return candidates.filter(({ label }) => !args.some(({ name }) => `${name}=` === label));
}

function classKeywordCandidates(cls: ClassInfo | undefined): Candidate[] {
  if (!cls) return [];
  const builtIn = cls.is(ClassFlag.TypedDict) ? TYPED_DICT_KEYWORDS : ["metaclass"];
  return [...classKeywords(cls).map(keywordCandidate), ...builtIn.map((name) => plain(`${name}=`, "argument"))];
}

function keywordCandidate({ parameter, signature }: Keyword): Candidate {
  const details = () => ({ code: parameterText(parameter, signature), documentation: null });
  return { label: `${parameter.name}=`, role: "argument", details };
}
