/** The interpreter sees a class as its own module leaves it. A crash does not count if another module mends it. */

import { receiverNamedBy } from "../../binding/receivers.ts";
import { SourceKind } from "../../binding/scope.ts";
import { findMember } from "../../datamodel/lookup.ts";
import { classOfDeclaration } from "../../inference/classes/classes.ts";
import { isCompletedByLibrary } from "../../inference/classes/libraries.ts";
import type { Link, Raised } from "../../interpreter/state/raising.ts";
import { ClassValue, Instance } from "../../interpreter/state/values.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { definitionNamed } from "../../summaries/callees.ts";
import { isPatchedElsewhere } from "../../summaries/patches.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { findNode, type SyntaxNode } from "../../syntax/walk.ts";

export function isMendedByPatch({ fault, chain }: Raised, module: SourceModule): boolean {
  if (fault?.subject === null) return chain.some((link) => readsPatchedVariable(link, module));
  const cls = fault?.subject instanceof Instance ? fault.subject.cls : fault?.subject;
  const declaration = cls instanceof ClassValue ? cls.statement?.body.scope.declaration : null;
  if (fault?.kind !== "missing-attribute" || fault.name === undefined || !declaration) return false;
  const lacking = classOfDeclaration(declaration);
  if (lacking.model ? findMember(lacking, fault.name) : isCompletedByLibrary(lacking)) return true;
  return isPatchedElsewhere(lacking, fault.name, module);
}

/** Then the `None` may be the placeholder in that variable of a class. */
function readsPatchedVariable({ frame: { scope }, at }: Link, module: SourceModule): boolean {
  const isPatched = (node: SyntaxNode): boolean => {
    if (node.kind !== NodeKind.Attribute || node.start >= at.end) return false;
    const owner = receiverNamedBy(node.value, scope)
      ? scope.enclosing?.declaration
      : definitionNamed(node.value, scope);
    return owner?.source.kind === SourceKind.Class && isPatchedElsewhere(classOfDeclaration(owner), node.name, module);
  };
  return scope.node?.kind === NodeKind.FunctionDef && findNode(scope.node, isPatched) !== undefined;
}
