/** Turns proposals into the edits of a module, with the imports that they need. */

import { isTypeCheckingFlag } from "../../binding/static-conditions.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { editText } from "../../project/edits/apply.ts";
import { compareText } from "../../project/results.ts";
import { fileOf } from "../../query/modules.ts";
import type { Edit } from "../../rules/edit.ts";
import { NodeKind, type Span } from "../../syntax/nodes.ts";
import { parseModule } from "../../syntax/parse.ts";
import { isSameTree } from "../../syntax/same-tree.ts";
import { contains } from "../../syntax/spans.ts";
import { ImportEditor, importText } from "../imports/import-edits.ts";
import type { Importable } from "../imports/name-index.ts";
import { indentAt, linesAfter, startsLine } from "../workspace/edits.ts";
import type { Proposal } from "./proposals.ts";

const FLAG: Importable = { module: "typing", name: "TYPE_CHECKING" };

/** In order, and apart from each other. */
export function editsFor(module: SourceModule, proposals: readonly Proposal[]): Edit[] {
  const annotations = proposals.flatMap(({ edits }) => edits);
  const imports = [...new Set(proposals.flatMap((one) => one.imports))].sort((a, b) => compareText(a.name, b.name));
  const first = Math.min(...proposals.filter((one) => one.imports.length > 0).map(({ place }) => place));
  const editor = new ImportEditor({ module }, first);
  const running = imports.filter(({ isForCheckersOnly }) => !isForCheckersOnly);
  const guarded = importLines(
    imports.filter(({ isForCheckersOnly }) => isForCheckersOnly).map((one) => editor.spelt(one)),
  );
  const { scope } = fileOf(module);
  const block = module.tree.statements
    .flatMap((node) =>
      node.kind === NodeKind.If && isTypeCheckingFlag(node.branches[0].test, scope) ? node.branches[0].body : [],
    )
    .findLast((node) => startsLine(module, node.start));
  const needsFlag = guarded.length > 0 && !block && !scope.bindings.has(FLAG.name);
  const edits: Edit[] = editor.edits([...(needsFlag ? [FLAG] : []), ...running]);
  if (guarded.length > 0 && block)
    edits.push(
      linesAfter(
        module,
        block.end,
        guarded.map((line) => indentAt(module, block.start) + line),
      ),
    );
  else if (guarded.length > 0)
    edits.push(...editor.withBlock(edits.splice(0), [`if ${FLAG.name}:`, ...guarded.map((line) => `    ${line}`)]));
  return joined([...edits, ...annotations]);
}

function importLines(imports: readonly Importable[]): string[] {
  const modules = [...new Set(imports.map(({ module }) => module))].sort(compareText);
  const namesFrom = (home: string): string =>
    imports.flatMap(({ module, name }) => (module === home ? name : [])).join(", ");
  return modules.map((module) => importText({ module, name: namesFrom(module) }));
}

/** Those that begin at one offset become one. */
function joined(edits: readonly Edit[]): Edit[] {
  const byStart = new Map<number, Edit>();
  for (const { start, end, text } of edits)
    byStart.set(start, { start, end, text: (byStart.get(start)?.text ?? "") + text });
  return [...byStart.values()].sort((a, b) => a.start - b.start);
}

/** Where the text of each edit stands once all are made. */
export function spansAfter(edits: readonly Edit[]): Span[] {
  let shift = 0;
  return edits.map(({ start, end, text }) => {
    const span = { start: start + shift, end: start + shift + text.length };
    shift += text.length - (end - start);
    return span;
  });
}

/** Whether the edited text is the same program, but for annotations and imports that lie wholly within the new text. */
export function addsOnlyAnnotations(text: string, edits: readonly Edit[], minor: number): boolean {
  const parse = (source: string) => parseModule(source, { minor, deferBodies: false, isStub: false });
  const [before, after] = [parse(text), parse(editText(text, edits))];
  const spans = spansAfter(edits);
  const isNew = (node: unknown): boolean =>
    typeof node === "object" && node !== null && "start" in node && spans.some((span) => contains(span, node as Span));
  const asBefore = (part: object): object => {
    if (Array.isArray(part)) return part.some(isNew) ? part.filter((item) => !isNew(item)) : part;
    if ("returns" in part && isNew(part.returns)) return { ...part, returns: null };
    if (!("annotation" in part) || !isNew(part.annotation)) return part;
    if (!("target" in part)) return { ...part, annotation: null };
    const { target, annotation: _, ...rest } = part;
    return { ...rest, kind: NodeKind.Assign, targets: [target], typeComment: null, isIgnored: false };
  };
  return after.problems.length === 0 && isSameTree(after.statements, before.statements, asBefore);
}
