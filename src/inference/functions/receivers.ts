/** What the first parameter of a function in a class body holds, judged by how it is used and never by its name. */

import { bodyScope } from "../../binding/bind.ts";
import { originalName, originOf } from "../../binding/origins.ts";
import { type Declaration, SourceKind } from "../../binding/scope.ts";
import { writesTo } from "../../index/attribute-writes.ts";
import { memoised } from "../../query/memo.ts";
import { loader } from "../../query/modules.ts";
import { query } from "../../query/query.ts";
import type { Expression, NameNode, ParameterNode } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { forEachChild } from "../../syntax/walk.ts";
import { classOf } from "../../types/build.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import type { Type } from "../../types/type.ts";
import { UNKNOWN } from "../../types/type.ts";
import { looseUnion } from "../../types/unions.ts";
import { injectedType } from "../classes/libraries.ts";
import type { FunctionDefinition } from "./functions.ts";

/** The names that a class body calls, applies as decorators, or wraps in `staticmethod` or `classmethod`. */
const plainlyUsedNames = query(
  "plain functions",
  (cls: Declaration): ReadonlySet<string> => {
    const classScope = bodyScope(cls);
    const { calls, definitions } = classScope.execution;
    const used = definitions.flatMap(({ source }) =>
      source.kind === SourceKind.Function ? source.node.decorators : [],
    );
    for (const { callee, args } of calls) {
      const rebinds = args.length === 1 && ["staticmethod", "classmethod"].includes(originalName(callee, classScope));
      used.push(rebinds ? args[0].value : callee);
    }
    const isOwn = ({ name, start }: NameNode): boolean =>
      (classScope.bindings.get(name)?.declarations[0]?.target.start ?? start) < start;
    return new Set(used.flatMap((node) => (node.kind === NodeKind.Name && isOwn(node) ? node.name : [])));
  },
  { unfinished: new Set<string>() },
);

/** Its first argument is no instance: the class body uses it as a helper, or CPython fetches it unbound. */
export function isUsedAsPlainFunction({ scope, binding }: Declaration): boolean {
  if (!binding || !scope.declaration || scope.file.isStub) return false;
  return binding.name === "__prepare__" || plainlyUsedNames(scope.declaration).has(binding.name);
}

/** A parameter as its function's body sees it. A decorator from outside the standard library may pass the class. */
export function parameterInBody(definition: FunctionDefinition, parameter: ParameterNode): Type {
  const { node, owner } = definition;
  const declared = definition.parameterType(parameter);
  if (declared === UNKNOWN && !parameter.annotation) return injectedType(definition, parameter) ?? declared;
  if (node.decorators.length === 0 || parameter.annotation || declared !== owner?.selfType) return declared;
  return mayBeGivenClass(definition) ? looseUnion([declared, classOf(declared)]) : declared;
}

const mayBeGivenClass = memoised((definition: FunctionDefinition): boolean => {
  const { node, declaration, owner } = definition;
  const isStandard = (decorator: Expression): boolean => {
    const callee = decorator.kind === NodeKind.Call ? decorator.callee : decorator;
    if (callee.kind === NodeKind.Attribute && ACCESSORS.includes(callee.name)) return true;
    const origin = originOf(callee, declaration.scope);
    if (origin === null) return false;
    return !origin.includes(".") || loader().standard(origin.slice(0, origin.indexOf("."))) !== undefined;
  };
  return owner !== null && !node.decorators.every(isStandard) && !readsInstanceState(definition, owner);
});

const ACCESSORS = ["setter", "getter", "deleter"];

/** Whether the body reads, from its receiver, something that only instances have. */
function readsInstanceState({ node }: FunctionDefinition, owner: ClassInfo): boolean {
  const receiver = node.parameters[0].name.name;
  let isFound = false;
  const visit = (child: SyntaxNode): void => {
    if (child.kind === NodeKind.Attribute && child.value.kind === NodeKind.Name && child.value.name === receiver)
      isFound ||= owner.mro.some(({ cls }) => isSetByInitialiser(cls, child.name));
    if (!isFound) forEachChild(child, visit);
  };
  node.body.statements.forEach(visit);
  return isFound;
}

function isSetByInitialiser({ declaration }: ClassInfo, name: string): boolean {
  const writes = declaration && writesTo(name, bodyScope(declaration));
  return writes?.some(({ method }) => method.name.name === "__init__") ?? false;
}
