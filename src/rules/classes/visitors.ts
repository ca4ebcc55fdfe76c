/** A method of an `ast.NodeVisitor` that is named for no class of node, so that `visit` never finds it. */

import { type Scope, SourceKind } from "../../binding/scope.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { perAnalysis } from "../../query/database.ts";
import { fileOf, loader } from "../../query/modules.ts";
import { hasNodeInPackage } from "../../summaries/users.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { nameOneSlipFrom } from "../spelling.ts";
import type { MethodFault } from "./definitions.ts";

const PREFIX = "visit_";

/** Those of any version of Python, since a visitor may serve several. */
const nodeNames = perAnalysis((): readonly string[] => {
  const stub = loader().standard("ast");
  if (!stub) return [];
  const { definitions, hiddenDefinitions } = fileOf(stub).scope.execution;
  return [...definitions, ...hiddenDefinitions].flatMap(({ source }) =>
    source.kind === SourceKind.Class ? source.node.name.name : [],
  );
});

export function strayVisitors(cls: ClassInfo, body: Scope): MethodFault[] {
  const visitors = body.execution.definitions.filter(({ binding }) => binding?.name.startsWith(PREFIX));
  if (visitors.length === 0 || !cls.mro.some((entry) => entry.cls.standardName === "ast.NodeVisitor")) return [];
  // Its own dispatch may build any name.
  if (findInClass(cls, "visit")?.owner.module.isStub === false) return [];
  return visitors.flatMap((definition): MethodFault[] => {
    const name = definition.binding?.name ?? "";
    const written = name.slice(PREFIX.length);
    const meant = nodeNames().includes(written) ? undefined : nameOneSlipFrom(written, nodeNames());
    if (meant === undefined || findInClass(cls, PREFIX + meant)?.owner.module.isStub === false) return [];
    // The package may call it as a helper, or have a node of its own.
    const explainsIt = (node: SyntaxNode): boolean =>
      node !== definition.target && "name" in node && (node.name === name || node.name === written);
    if (hasNodeInPackage(written, cls.module, explainsIt)) return [];
    const message = `\`ast\` has no node \`${written}\`, so \`visit\` never calls \`${name}\``;
    const details = { suggestion: PREFIX + meant, isReplaceable: true };
    return [{ rule: "missing-handler", definition, message, details }];
  });
}
