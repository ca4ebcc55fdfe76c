/** Functions whose annotations something may read at run time, so that writing one could change what the program does. */

import { originOf } from "../../binding/origins.ts";
import type { Scope } from "../../binding/scope.ts";
import { hasSiteAround, type Site } from "../../index/index.ts";
import { NAMES } from "../../index/indexes.ts";
import { calledDefinition } from "../../inference/classes/libraries.ts";
import { typeIn } from "../../inference/expressions/expressions.ts";
import type { FunctionDefinition } from "../../inference/functions/functions.ts";
import { Origin, type SourceModule } from "../../modules/source-module.ts";
import { memoised } from "../../query/memo.ts";
import { type Expression, NodeKind } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";

const INERT_DECORATORS = new Set([
  ..."property staticmethod classmethod typing.final typing.override abc.abstractmethod abc.abstractproperty".split(
    " ",
  ),
  ..."wraps cache lru_cache cached_property".split(" ").map((name) => `functools.${name}`),
  ..."contextmanager asynccontextmanager".split(" ").map((name) => `contextlib.${name}`),
]);
const ACCESSORS = ["getter", "setter", "deleter"];
/** The standard library's ways to them. */
const READERS = ["get_type_hints", "get_annotations", "getfullargspec", "signature", "register", "singledispatch"];
const WORDS_OF_READING = ["get_type_hints", "get_annotations", "__annotations__", "annotation", "return_annotation"];

export function mayBeIntrospected(definition: FunctionDefinition): boolean {
  const { node, declaration, owner, name, module } = definition;
  const isConstructor = owner !== null && ["__init__", "__new__", "__call__"].includes(name);
  if (!node.decorators.every((one) => isInert(one, declaration.scope)) || (isConstructor && owner.model)) return true;
  const subject = isConstructor ? owner : definition;
  const handsItOn = ({ item, parent, scope }: Site<SyntaxNode>): boolean => {
    if (parent?.kind !== NodeKind.Call || (item.kind !== NodeKind.Name && item.kind !== NodeKind.Attribute))
      return false;
    if (item === parent.callee || calledDefinition(typeIn(scope, item)) !== subject) return false;
    return mayRead(parent.callee, scope, module);
  };
  return hasSiteAround(NAMES, module, subject.name, handsItOn, "roots");
}

function isInert(decorator: Expression, scope: Scope): boolean {
  const callee = decorator.kind === NodeKind.Call ? decorator.callee : decorator;
  if (INERT_DECORATORS.has(originOf(callee, scope) ?? "")) return true;
  return callee.kind === NodeKind.Attribute && ACCESSORS.includes(callee.name);
}

function mayRead(callee: Expression, scope: Scope, module: SourceModule): boolean {
  const called = calledDefinition(typeIn(scope, callee));
  if (called?.module.origin === Origin.Typeshed) return READERS.includes(called.name);
  return called?.module.origin === Origin.Project ? readsAnnotations(module) : true;
}

const readsAnnotations = memoised((module: SourceModule): boolean =>
  WORDS_OF_READING.some((word) =>
    hasSiteAround(NAMES, module, word, ({ item }) => item.kind === NodeKind.Attribute || item.kind === NodeKind.Name),
  ),
);
