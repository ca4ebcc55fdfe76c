/** Methods that have no parameter for what they are called on. */

import { receiverKindOf } from "../../binding/receivers.ts";
import { type Declaration, SourceKind } from "../../binding/scope.ts";
import { hasTrivialBody } from "../../datamodel/abstract.ts";
import { mentionsOf } from "../../interpreter/state/mentions.ts";
import { definitionNamed } from "../../summaries/callees.ts";
import { hasNodeInPackage } from "../../summaries/users.ts";
import { type Expression, type FunctionDefNode, NodeKind, ParameterKind, type Statement } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import { addingReceiver } from "../fixes.ts";
import type { MethodFault } from "./definitions.ts";

export function missingReceiver(cls: ClassInfo, definition: Declaration, node: FunctionDefNode): MethodFault | null {
  const { name, parameters } = node;
  const takesOne = parameters.some(({ kind }) => kind <= ParameterKind.VarPositional);
  if (takesOne || receiverKindOf(definition) === null || isUsedUnbound(cls, definition)) return null;
  const fix = addingReceiver(node, receiverKindOf(definition) === "class" ? "cls" : "self", cls.module);
  return {
    rule: "missing-receiver",
    definition,
    message: `\`${name.name}\` has no parameter for the ${receiverKindOf(definition) === "class" ? "class" : "instance"} that it is called on`,
    details: {
      notes: [["calling it as a method raises TypeError"]],
      help: "add `self`, or make it a `@staticmethod`",
      fix,
    },
  };
}

/** The class body uses it as a plain function, or the package calls it through the class. */
function isUsedUnbound(cls: ClassInfo, { scope, binding, source }: Declaration): boolean {
  if (source.kind !== SourceKind.Function || source.node.decorators.length > 0) return false;
  const name = source.node.name.name;
  const { metaclass } = cls.header;
  const mayBeInterface = (metaclass && !metaclass.cls.standardName) || cls.is(ClassFlag.UnknownBase);
  const isAlike = (one: Statement): boolean =>
    one !== source.node && one.kind === NodeKind.FunctionDef && one.parameters.length === 0;
  // An interface lists its methods as their callers see them.
  if (mayBeInterface && (hasTrivialBody(source.node) || cls.node?.body.statements.some(isAlike))) return true;
  // A decorator of the package's own may call the functions of a class itself.
  const isOwnDecorator = (one: Expression): boolean =>
    !!scope.parent && definitionNamed(one, scope.parent)?.scope.file.isStub === false;
  if (cls.node?.decorators.some(isOwnDecorator)) return true;
  const others = cls.node?.body.statements.filter((statement) => statement.kind !== NodeKind.FunctionDef) ?? [];
  if (others.some((statement) => mentionsOf(statement).read.has(name))) return true;
  if (scope.execution.calls.some(({ callee }) => callee.kind === NodeKind.Name && callee.name === binding?.name))
    return true;
  const isThroughClass = (node: SyntaxNode): boolean =>
    node.kind === NodeKind.Attribute && node.name === name && "name" in node.value && node.value.name === cls.name;
  return hasNodeInPackage(name, cls.module, isThroughClass);
}
