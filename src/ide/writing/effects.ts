/** Functions whose annotations something may read at run time, so that writing one could change what the program does. */
import { bodyScope, executionsIn } from "../../binding/bind.ts";
import { originOf } from "../../binding/origins.ts";
import { receiverNamedBy } from "../../binding/receivers.ts";
import { type Declaration, type Scope, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { hasSiteAround, type Site } from "../../index/index.ts";
import { NAMES } from "../../index/indexes.ts";
import { calledDefinition } from "../../inference/classes/libraries.ts";
import { typeIn } from "../../inference/expressions/expressions.ts";
import type { FunctionDefinition } from "../../inference/functions/functions.ts";
import { Origin, type SourceModule } from "../../modules/source-module.ts";
import { memoised } from "../../query/memo.ts";
import { moduleOf } from "../../query/modules.ts";
import { ArgumentKind, type ArgumentNode, type Expression, NodeKind } from "../../syntax/nodes.ts";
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
  if (callee.kind === NodeKind.Attribute && ACCESSORS.includes(callee.name)) return true;
  const { declaration, module } = calledDefinition(typeIn(scope, callee)) ?? {};
  return !!declaration && module?.origin === Origin.Project && !readsAnnotations(module) && handsNothingOn(declaration);
}

/** Whether a decorator of the project keeps whatever it is given away from other people's code. */
const handsNothingOn = memoised((decorator: Declaration): boolean =>
  executionsIn(bodyScope(decorator).execution).every(({ calls, scope }) => {
    const isGiven = ({ value, kind }: ArgumentNode): boolean =>
      kind < ArgumentKind.Star &&
      value.kind === NodeKind.Name &&
      scope.lookUp(value.name)?.scope.kind === ScopeKind.Function;
    const isParameter = (callee: Expression): boolean =>
      callee.kind === NodeKind.Name && scope.lookUp(callee.name)?.declarations[0]?.source.kind === SourceKind.Parameter;
    return calls.every(
      ({ callee, args }) =>
        !args.some(isGiven) ||
        isParameter(callee) ||
        isOnReceiver(callee, scope) ||
        !mayRead(callee, scope, moduleOf(scope)),
    );
  }),
);

function isOnReceiver(callee: Expression, scope: Scope): boolean {
  return callee.kind === NodeKind.Attribute && receiverNamedBy(callee.value, scope) !== null;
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
