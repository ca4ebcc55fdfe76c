/** Takes definitions and parameters out of a stub. */

import { type FunctionDefNode, NodeKind, type Span, type Statement } from "../../src/syntax/nodes.ts";
import { parseModule } from "../../src/syntax/parse.ts";

/** `list` is such as `aiter int.bit_count zip.__new__(strict)`. Lines keep their numbers. */
export function without(text: string, list: string): string {
  const wanted = new Map([...list.matchAll(/([\w.]+)(?:\((.*?)\))?/g)].map(([, name, names]) => [name, names]));
  const unmet = new Set(wanted.keys());
  const cuts: (Span & { readonly filler: string })[] = [];
  const cutStatement = (node: Statement) => {
    const [decorator] = "decorators" in node ? node.decorators : [];
    cuts.push({ start: decorator ? decorator.start - "@".length : node.start, end: node.end, filler: "..." });
  };
  const cutParameters = (node: FunctionDefNode, names: readonly string[]) => {
    const added = node.parameters.filter(({ name }) => names.includes(name.name));
    // An overload that needs one of them is new as a whole.
    if (added.some(({ defaultValue }) => defaultValue === null)) return cutStatement(node);
    for (const { start, defaultValue } of added) {
      const end = defaultValue?.end ?? start;
      cuts.push({ start, end: end + Number(text[end] === ","), filler: "" });
    }
  };
  const visit = (statements: readonly Statement[], prefix: string): void => {
    for (const node of statements) {
      if (node.kind === NodeKind.If)
        for (const block of [...node.branches.map(({ body }) => body), node.orElse]) visit(block, prefix);
      const name = prefix + definedName(node);
      const parameters = wanted.get(name)?.split(",");
      unmet.delete(name);
      if (parameters && node.kind === NodeKind.FunctionDef) cutParameters(node, parameters);
      else if (wanted.has(name)) cutStatement(node);
      else if (node.kind === NodeKind.ClassDef) visit(node.body.statements, `${name}.`);
    }
  };
  visit(parseModule(text, { minor: 0, deferBodies: false, isStub: true }).statements, "");
  if (unmet.size > 0) throw new Error(`the stubs no longer define ${[...unmet].join(", ")}`);
  const lineBreaks = ({ start, end }: Span) => text.slice(start, end).replace(/[^\n]/g, "");
  return cuts
    .reduceRight((rest, cut) => rest.slice(0, cut.start) + cut.filler + lineBreaks(cut) + rest.slice(cut.end), text)
    .replace(/\*,(?=\s*(?:\)|\*\*))/g, "");
}

function definedName(node: Statement): string {
  if (node.kind === NodeKind.FunctionDef || node.kind === NodeKind.ClassDef) return node.name.name;
  const target = node.kind === NodeKind.Assign ? node.targets[0] : "target" in node ? node.target : null;
  return target?.kind === NodeKind.Name ? target.name : "";
}
