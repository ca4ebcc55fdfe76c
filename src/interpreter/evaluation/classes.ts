/** The `class` statement: its header, its body, the call of its metaclass, and its decorators. */

import { bodyScope } from "../../binding/bind.ts";
import { usesClassCell } from "../../index/class-cell.ts";
import { type ClassDefNode, NodeKind } from "../../syntax/nodes.ts";
import { universe } from "../../types/universe.ts";
import { builtin, dict, isExactly, sequence, some, typeOf } from "../builtins/classes.ts";
import { isNamedTupleBase, namedTupleFromBody } from "../builtins/named-tuples.ts";
import { call } from "../object-model/calls.ts";
import {
  mostDerivedMetaclass,
  prepareNamespace,
  refuseBase,
  refuseLostCell,
  resolveBases,
} from "../object-model/class-creation.ts";
import { aliasOf, setItem } from "../object-model/iteration.ts";
import { definerOf } from "../object-model/lookup.ts";
import { Frame } from "../state/frame.ts";
import { isTracked, opaqueCall, opaqueOperation, open } from "../state/heap.ts";
import { CLASS_FUEL } from "../state/limits.ts";
import { inFrame, perform, run } from "../state/run.ts";
import { untraced } from "../state/trace.ts";
import { ANYTHING, Arguments, ClassValue, Instance, type Value } from "../state/values.ts";
import { evaluate, evaluateArguments } from "./expressions.ts";
import { decorate } from "./functions.ts";
import { executeBlock } from "./statements.ts";
import { bindName } from "./variables.ts";

export function defineClass(node: ClassDefNode, frame: Frame): Value {
  const decorators = node.decorators.map((decorator) => evaluate(decorator, frame));
  const header = evaluateArguments(node.args, frame);
  const declaration = frame.scope.file.declarations[node.name.declaration];
  const body = new Frame("class", bodyScope(declaration), frame.module, frame);
  body.isEntry = frame.isEntry;
  body.guards = frame.guards;
  const keywords = new Map(header.keywords);
  keywords.delete("metaclass");
  const { classStatements } = run();
  classStatements.push({ node, body, keywords });
  try {
    return perform(node, [], () =>
      decorate(buildClass(node, header, keywords, body), decorators, node.decorators, frame),
    );
  } finally {
    classStatements.pop();
  }
}

/** `builtins.__build_class__`. */
function buildClass(node: ClassDefNode, header: Arguments, keywords: ReadonlyMap<string, Value>, body: Frame): Value {
  const name = node.name.name;
  const generic = node.typeParameters.length > 0 ? [aliasOf(builtin("typing.Generic"), null)] : [];
  const written = [...header.positional, ...generic];
  if (written.some(isNamedTupleBase)) return namedTupleFromBody(name, written, runBody(node, dict(), body), body);
  const bases = header.isExact ? resolveBases(written) : null;
  const metaclass = bases && determineMetaclass(header.keywords.get("metaclass"), bases);
  if (bases === null || metaclass === ANYTHING) {
    // Only the statements of the body are left to check.
    if (run().observer || !body.isEntry) opaqueOperation(runBody(node, dict(), body));
    return opaqueOperation(...header.values);
  }
  const basesTuple = sequence("tuple", bases);
  const namespace = runBody(node, prepareNamespace(metaclass, new Arguments([name, basesTuple], keywords)), body);
  if (bases.length !== written.length || bases.some((base, index) => base !== written[index]))
    setItem(namespace, "__orig_bases__", some("tuple"));
  const cls = call(metaclass, new Arguments([name, basesTuple, namespace], keywords));
  const isCellLost = cls instanceof ClassValue && cls.statement?.node === node && body.cell && !body.cell.internals.cls;
  if (isCellLost && body.isEntry && run().observer) refuseLostCell(name);
  return cls;
}

function determineMetaclass(explicit: Value | undefined, bases: readonly Value[]): Value {
  if (explicit !== undefined && !(explicit instanceof ClassValue)) return explicit;
  const [first] = bases;
  // The type of a base that is no class is called as the metaclass, which only a class made for that survives.
  const firstType = first === undefined ? builtin("type") : typeOf(first);
  if (explicit === undefined && first !== undefined && !(first instanceof ClassValue) && firstType) {
    const takesArguments = ["__new__", "__init__"].some((name) => definerOf(firstType, name)?.stub === null);
    if (!takesArguments) return firstType.mro.some((one) => one.isOpaque) ? opaqueCall(bases) : refuseBase(first);
  }
  return mostDerivedMetaclass(explicit ?? firstType ?? builtin("type"), bases) ?? ANYTHING;
}

/** Executing the class body. Returns the namespace. */
function runBody(node: ClassDefNode, namespace: Value, body: Frame): Value {
  const isPlain = isExactly(namespace, "dict") || isExactly(namespace, "collections.OrderedDict");
  if (isPlain && namespace.entries && isTracked(namespace.entries)) body.variables = namespace.entries;
  else {
    body.mapping = namespace;
    const answersReads =
      namespace instanceof Instance &&
      ["__getitem__", "__missing__"].some((name) => definerOf(namespace.cls, name)?.stub === null);
    if (answersReads) open(body.variables);
  }
  const { minor } = universe().target;
  const { statements } = node.body;
  const [first] = statements;
  const { at } = run().frame;
  body.at = node.name;
  untraced(() =>
    inFrame(body, () => {
      bindName("__module__", some("str"), body);
      bindName("__qualname__", some("str"), body);
      if (minor >= 13) bindName("__firstlineno__", some("int"), body);
      if (first?.kind === NodeKind.ExpressionStatement && first.value.kind === NodeKind.String)
        bindName("__doc__", some("str"), body);
      executeBlock(statements, body);
      body.at = node.name;
      if (body.annotations) bindAnnotations(body.annotations.keys(), body);
      if (minor >= 13) bindName("__static_attributes__", some("tuple"), body);
      if (node.typeParameters.length > 0) bindName("__type_params__", some("tuple"), body);
      if (!body.scope.declaration || !usesClassCell(body.scope.declaration)) return;
      body.cell = some("types.CellType");
      bindName("__classcell__", body.cell, body);
    }),
  );
  run().frame.at = at;
  if (body.isEntry) run().fuel = Math.max(CLASS_FUEL, run().fuelPerStatement);
  return namespace;
}

/** From 3.14 a function computes them on demand, unless a future import postpones them. */
function bindAnnotations(names: Iterable<string>, body: Frame): void {
  if (universe().target.minor >= 14 && !body.scope.file.postponesAnnotations)
    bindName("__annotate_func__", some("types.FunctionType"), body);
  else bindName("__annotations__", dict(Array.from(names, (name) => [name, ANYTHING])), body);
}
