/** What could be typed at a position. The editor narrows the list by what has been typed so far. */

import { SourceKind } from "../../binding/scope.ts";
import { typeIn } from "../../inference/expressions/expressions.ts";
import { dottedName, exportOf, importedModule } from "../../inference/imports.ts";
import { loader } from "../../query/modules.ts";
import {
  ArgumentKind,
  type ArgumentNode,
  type Expression,
  isNoneConstant,
  type NameNode,
  NodeKind,
  type Span,
} from "../../syntax/nodes.ts";
import { KEYWORDS } from "../../syntax/tokens.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import { isDynamic, type Type } from "../../types/type.ts";
import { parameterText } from "../descriptions/signature-text.ts";
import { ImportEditor } from "../imports/import-edits.ts";
import type { Importables } from "../imports/importables.ts";
import { importableModules, type ModuleCatalogue } from "../imports/module-names.ts";
import type { Offer } from "../imports/name-index.ts";
import { classDefinedAt, classKeywords, type Keyword, keywordsOf, signaturesCalled } from "../names/callees.ts";
import { linkAt } from "../names/links.ts";
import { callOf, declarationAt, type Mention, mentionAt } from "../names/mentions.ts";
import { declarationOf, isAt, type Spot } from "../names/spots.ts";
import { followed } from "../names/targets.ts";
import { textOf } from "../workspace/edits.ts";
import { PLACEHOLDER, type View } from "../workspace/view.ts";
import type { Candidate, Completion } from "./candidates.ts";
import { exportsOf, membersOfValue, named, namesInScope, plain } from "./candidates.ts";
import { overrideCandidates } from "./overrides.ts";
import { quotedCandidates, stringCompletion } from "./strings.ts";

/** Any other construct that binds a name makes up a new one. */
const REBINDING = [SourceKind.Assign, SourceKind.Augmented, SourceKind.Delete];
const SOFT_KEYWORDS = ["match", "case"];
const TYPED_DICT_KEYWORDS = ["total", "closed", "extra_items"];
const PARTIAL_NAME = /[\p{XID_Continue}]*$/u;
/** Spares the search for the start of a name in a very long line. */
const LONGEST_NAME = 256;

const MOST_IMPORTS = 50;
/** A `from` statement up to where its `import` belongs. */
const BEFORE_IMPORT = /(?:^|[\r\n;:])[ \t]*from[ \t.][\p{XID_Continue}. \t]*[ \t]$/u;

export function completionAt(original: View, offset: number, catalogue: ModuleCatalogue): Completion {
  const before = original.module.text.slice(Math.max(0, offset - LONGEST_NAME), offset);
  const typed = PARTIAL_NAME.exec(before)?.[0] ?? "";
  const span = { start: offset - typed.length, end: offset };
  if (BEFORE_IMPORT.test(before.slice(0, before.length - typed.length)) && awaitsImport(original, span))
    return { span, candidates: [plain("import", "keyword")], takesImports: false };
  const view = original.guessing().withInsertion(offset, PLACEHOLDER);
  const inString = stringCompletion(original, view, offset);
  const linked = linkCompletion(original, view, offset, inString?.closing);
  // A keyword that is still without its `=` may yet be a variable.
  if (linked && (inString || linked.span.start > span.start)) return linked;
  if (inString) return { span: inString.span, candidates: inOrder(inString.candidates), takesImports: false };
  const mention = mentionAt(view.module, offset);
  if (!mention?.name.includes(PLACEHOLDER) || mention.start !== span.start)
    return { span, candidates: [], takesImports: false };
  const isMethodName = mention.is === "name" && declarationAt(mention)?.source.kind === SourceKind.Function;
  const candidates = inOrder(
    isMethodName
      ? overrideCandidates(original, view, mention.spot, span)
      : [...(linked?.candidates ?? []), ...candidatesFor(view, mention, catalogue)],
  );
  return { span, candidates, takesImports: mention.is === "name" && !declarationAt(mention) };
}

/** What a library takes there. `closing` ends the string that the cursor is in. */
function linkCompletion(
  original: View,
  marked: View,
  offset: number,
  closing: string | undefined,
): Completion | undefined {
  const mention = mentionAt(marked.module, offset);
  const isBare = mention?.is === "name" && isAt(mention.spot.parent, NodeKind.Call) && !callOf(mention);
  if (closing === undefined && !isBare && mention?.is !== "call-keyword" && !(mention && declarationAt(mention)))
    return undefined;
  const tail = closing || (isBare ? "=0" : "");
  const link = linkAt(tail === "" ? marked : original.withInsertion(offset, PLACEHOLDER + tail), offset)?.link;
  const candidates = [...(link?.candidates?.() ?? [])].map((name) => plain(name, "attribute"));
  if (!link || candidates.length === 0) return undefined;
  return { span: { start: link.start, end: offset }, candidates: inOrder(candidates), takesImports: false };
}

/** The names that an import would make visible, for a completion that takes them. They depend on what has been typed. */
export function importCandidates(view: View, { span, candidates }: Completion, importables: Importables): Candidate[] {
  if (span.start === span.end) return [];
  const visible = new Set(candidates.map(({ label }) => label));
  const editor = new ImportEditor(view, span.start);
  return importables
    .resembling(view, textOf(view.module, span))
    .filter(({ name, alias }) => !visible.has(alias ?? name))
    .slice(0, MOST_IMPORTS)
    .map((offer) => importCandidate(offer, editor));
}

/** With the keyword in its place, a name after it would be an imported one. */
function awaitsImport(original: View, { start, end }: Span): boolean {
  const { text } = original.module;
  const { module } = original.withText(`${text.slice(0, start)}import ${PLACEHOLDER} ${text.slice(end)}`);
  const mention = mentionAt(module, start + "import ".length);
  return (
    mention?.is === "imported" &&
    (mention.spot.node.level > 0 || mention.spot.node.path.some(({ name }) => name !== ""))
  );
}

function inOrder(candidates: readonly Candidate[]): Candidate[] {
  const byLabel = new Map<string, Candidate>();
  for (const candidate of candidates) {
    if (!byLabel.has(candidate.label) && !candidate.label.includes(PLACEHOLDER))
      byLabel.set(candidate.label, candidate);
  }
  return [...byLabel.values()].sort((a, b) => privacy(a.label) - privacy(b.label));
}

/** How many underscores it begins with, up to two. */
function privacy(name: string): number {
  return Number(name.startsWith("_")) + Number(name.startsWith("__"));
}

function importCandidate(offer: Offer, editor: ImportEditor): Candidate {
  const { module, name, alias, role } = offer;
  const details = (view: View) => {
    const home = loader().resolve(view.module, 0, module || name);
    return named(name, followed(home && module !== "" ? exportOf(home, name) : home)).details(view);
  };
  return { label: alias ?? name, role, imported: editor.spelt(offer), edits: editor.edits([offer]), details };
}

function candidatesFor(view: View, mention: Mention, catalogue: ModuleCatalogue): Candidate[] {
  const modulesAfter = (level: number, parents: string) =>
    [...importableModules(catalogue, loader(), view.module, level, parents)].map(([name, module]) =>
      named(name, [module]),
    );
  switch (mention.is) {
    case "name":
      return nameCandidates(view, mention.spot);
    case "string":
    case "link":
      return [];
    case "outer-name":
      return namesInScope(mention.spot.scope);
    case "attribute":
      return membersOfValue(likelyType(view, mention.spot.node.value, mention.spot), mention.spot.scope);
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

/** A parameter without an annotation is likely to be what its default is. */
function likelyType(view: View, value: Expression, spot: Spot): Type {
  const type = view.typeOf(value, spot);
  const [first] =
    (isDynamic(type) && value.kind === NodeKind.Name && spot.scope.lookUp(value.name)?.declarations) || [];
  const fallback = first?.source.kind === SourceKind.Parameter ? first.source.node.defaultValue : null;
  return fallback && !isNoneConstant(fallback) && first.scope.enclosing
    ? typeIn(first.scope.enclosing, fallback)
    : type;
}

function nameCandidates(view: View, spot: Spot<NameNode>): Candidate[] {
  const { node, parent, scope } = spot;
  const source = declarationOf(node, scope)?.source;
  if (source && !REBINDING.includes(source.kind)) return [];
  const keywords = [...Object.keys(KEYWORDS), ...SOFT_KEYWORDS].map((label) => plain(label, "keyword"));
  return [
    ...(parent ? argumentKeywords(view, parent, node) : []),
    ...quotedCandidates(view, spot),
    ...namesInScope(scope),
    ...keywords,
  ];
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
