/** The outline of a module: its classes, functions and variables, as they nest. It needs only the syntax. */

import { type Expression, type Identifier, NodeKind, type Span, type Statement } from "../../syntax/nodes.ts";
import { forEachChild, type SyntaxNode } from "../../syntax/walk.ts";
import { extentOf } from "../names/spots.ts";

export type SymbolRole =
  "module" | "class" | "function" | "method" | "property" | "attribute" | "variable" | "constant" | "type";

export interface OutlineEntry {
  readonly name: Identifier;
  readonly role: SymbolRole;
  readonly extent: Span;
  readonly children: readonly OutlineEntry[];
}

type Body = "module" | "class" | "function";

const PROPERTY_DECORATORS = ["property", "cached_property", "setter", "deleter"];

export function functionRole(decorators: readonly Expression[], isInClass: boolean): SymbolRole {
  if (!isInClass) return "function";
  return decorators.some((one) => "name" in one && PROPERTY_DECORATORS.includes(one.name)) ? "property" : "method";
}

export function variableRole(name: string, isInClass: boolean): SymbolRole {
  return /^_*[A-Z][A-Z\d_]+$/.test(name) ? "constant" : isInClass ? "attribute" : "variable";
}

/** Without `entersFunctions`, no function's body need be parsed. */
export function outline(
  statements: readonly Statement[],
  entersFunctions: boolean,
  body: Body = "module",
): OutlineEntry[] {
  const entries: OutlineEntry[] = [];
  const variables = new Set<string>();
  const add = (name: Identifier, role: SymbolRole, node: SyntaxNode, children: readonly OutlineEntry[] = []) => {
    if (name.name !== "") entries.push({ name, role, extent: extentOf(node), children });
  };
  const addVariables = (target: Expression, node: SyntaxNode): void => {
    if (target.kind === NodeKind.Name && body !== "function" && !variables.has(target.name)) {
      variables.add(target.name);
      add(target, variableRole(target.name, body === "class"), node);
    } else if (target.kind === NodeKind.Starred) addVariables(target.value, node);
    else if (target.kind === NodeKind.Tuple || target.kind === NodeKind.List)
      for (const item of target.items) addVariables(item, node);
  };
  const visit = (node: SyntaxNode): void => {
    switch (node.kind) {
      case NodeKind.ClassDef:
        add(node.name, "class", node, outline(node.body.statements, entersFunctions, "class"));
        break;
      case NodeKind.FunctionDef: {
        const children = entersFunctions ? outline(node.body.statements, true, "function") : [];
        add(node.name, functionRole(node.decorators, body === "class"), node, children);
        break;
      }
      case NodeKind.TypeAlias:
        add(node.name, "type", node);
        break;
      case NodeKind.Assign:
        for (const target of node.targets) addVariables(target, node);
        break;
      case NodeKind.AnnotatedAssign:
        addVariables(node.target, node);
        break;
      default:
        if (node.kind > NodeKind.Invalid) forEachChild(node, visit);
    }
  };
  for (const statement of statements) visit(statement);
  return entries;
}

export interface FlatEntry extends OutlineEntry {
  /** Dotted; empty at the top of the module. */
  readonly container: string;
}

export function flatten(entries: readonly OutlineEntry[], container = ""): FlatEntry[] {
  return entries.flatMap((entry) => [
    { ...entry, container },
    ...flatten(entry.children, container === "" ? entry.name.name : `${container}.${entry.name.name}`),
  ]);
}

/** Lower is better: the very name, its start, a part of it, or its letters in order. Nothing if it does not match. */
export function matchRank(query: string, name: string): number | undefined {
  const [wanted, text] = [query.toLowerCase(), name.toLowerCase()];
  if (text.startsWith(wanted)) return text === wanted ? 0 : 1;
  if (text.includes(wanted)) return 2;
  let from = 0;
  for (const letter of wanted) {
    from = text.indexOf(letter, from) + 1;
    if (from === 0) return undefined;
  }
  return 3;
}
