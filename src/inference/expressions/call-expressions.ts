/** Call expressions: their arguments, and the call itself. */

import { type Scope, SourceKind } from "../../binding/scope.ts";
import { Argument, type Operand, RigidOperand } from "../../calls/arguments.ts";
import type { CallResult } from "../../calls/call.ts";
import { callValue } from "../../datamodel/invoke.ts";
import { iterate } from "../../datamodel/iteration.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { storesIn } from "../../index/stores.ts";
import { Origin } from "../../modules/source-module.ts";
import { moduleOf } from "../../query/modules.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { schemaOf } from "../../relations/typed-dicts.ts";
import { ArgumentKind, type ArgumentNode, type CallNode, type Expression, NodeKind } from "../../syntax/nodes.ts";
import { freshLiteral, isTypeVarTuple, literal, strType } from "../../types/build.ts";
import { ClassFlag, MemberFlag } from "../../types/class-info.ts";
import { bindsAsWritten, FunctionFlag } from "../../types/definitions.ts";
import { SILENT } from "../../types/findings.ts";
import { expand, shapeOf } from "../../types/substitute.ts";
import { NEVER, type TupleShape, type Type, TypeKind } from "../../types/type.ts";
import { isLoose, looseUnion, membersOf, union } from "../../types/unions.ts";
import { knownClass } from "../../types/universe.ts";
import { checkTelltaleCall, libraryResult } from "../classes/libraries.ts";
import type { Context } from "../context.ts";
import { knownNameOf } from "../functions/decorators.ts";
import { isModule } from "../imports.ts";
import { program } from "../program.ts";
import { bindingNamed } from "../written-values.ts";
import { checkClassTest } from "./class-test-calls.ts";
import { container, mappingParts } from "./displays.ts";
import { infer, operandOf } from "./expressions.ts";
import { GuidedOperand } from "./guided.ts";
import { inferSubscript, readAttribute } from "./members.ts";
import { checkReplacement } from "./replacements.ts";
import { refineResult, specialCall } from "./special-calls.ts";
import { fitTypedDict } from "./typed-dict-displays.ts";

export function argumentsOf(nodes: readonly ArgumentNode[], context: Context): Argument[] {
  const args: Argument[] = [];
  for (const node of nodes) {
    if (node.kind === ArgumentKind.Star) spreadPositional(node, infer(node.value, context), context, args);
    else if (node.kind === ArgumentKind.DoubleStar) spreadKeywords(node, infer(node.value, context), context, args);
    else args.push(new Argument(node.kind, node.name, operandOf(node.value, context), node));
  }
  return args;
}

function components(type: Type, part: "args" | "kwargs") {
  return type.kind === TypeKind.Instance && type.payload?.is === "components" && type.payload.part === part
    ? type.payload.paramSpec
    : null;
}

/** The items of a tuple, or of a union of tuples of one length. */
function commonShape(type: Type): TupleShape | null {
  const shapes = membersOf(expand(type)).map(shapeOf);
  const first = shapes.find((shape) => shape !== null);
  if (shapes.length <= 1 || !first) return first ?? null;
  const isAlike = shapes.every((shape) => shape?.variadic === -1 && shape.items.length === first.items.length);
  const column = (index: number): Type =>
    union(
      shapes.map((shape) => shape?.items[index] ?? NEVER),
      isLoose(type),
    );
  if (isAlike) return { items: first.items.map((_, index) => column(index)), variadic: -1 };
  return { items: [looseUnion([iterate(type, SILENT)])], variadic: 0 };
}

function spreadPositional(node: ArgumentNode, type: Type, context: Context, args: Argument[]): void {
  const paramSpec = components(type, "args");
  const { items, variadic } = (paramSpec ? null : commonShape(type)) ?? {
    items: [iterate(type, context.site(node))],
    variadic: 0,
  };
  items.forEach((item, index) => {
    const argument = new Argument(
      index === variadic ? ArgumentKind.Star : ArgumentKind.Positional,
      "",
      new RigidOperand(item),
      node,
    );
    argument.spreads = paramSpec ?? (isTypeVarTuple(item) ? item : null);
    args.push(argument);
  });
}

function spreadKeywords(node: ArgumentNode, type: Type, context: Context, args: Argument[]): void {
  if (type.kind === TypeKind.Instance && type.cls.is(ClassFlag.TypedDict)) {
    for (const [name, item] of schemaOf(type).items) {
      const argument = new Argument(ArgumentKind.Keyword, name, new RigidOperand(item.type), node);
      argument.isOptional = !item.isRequired;
      args.push(argument);
    }
    return;
  }
  const [key, value] = mappingParts(type, context.site(node));
  if (!isAssignable(key, strType()) && !isAssignable(strType(), key))
    context.report({ kind: "mismatch", at: node, role: "keyword", name: "", actual: key, expected: strType() });
  const argument = new Argument(ArgumentKind.DoubleStar, "", new RigidOperand(value), node);
  argument.spreads = components(type, "kwargs");
  args.push(argument);
}

function calleeOf(node: Expression, receiver: Type | null, context: Context): Type {
  if (node.kind === NodeKind.Subscript) return inferSubscript(node, context, "callee");
  if (node.kind !== NodeKind.Attribute || !receiver) return infer(node, context);
  const method = readAttribute(node, receiver, context);
  if (context.findings !== null) program().observer?.(node, method, context);
  return method;
}

export function callOperand(node: CallNode, context: Context): Operand {
  const receiver = node.callee.kind === NodeKind.Attribute ? infer(node.callee.value, context) : null;
  const callee = calleeOf(node.callee, receiver, context);
  const knownAs = knownNameOf(callee);
  const special = specialCall(knownAs, callee, node, context);
  if (special) return new RigidOperand(special);
  // An unknown callee checks nothing, so its arguments matter only for their own findings.
  if (callee.kind <= TypeKind.Never && context.findings === null) return new RigidOperand(callee);
  const args = argumentsOf(node.args, context);
  if (callee.kind <= TypeKind.Never) {
    checkTelltaleCall({ node, callee, receiver, args, context });
    return new RigidOperand(callee);
  }
  if (
    knownAs === "dict" &&
    callee.kind === TypeKind.Class &&
    callee.isBare &&
    args.every(({ kind }) => kind === ArgumentKind.Keyword)
  ) {
    return keywordDict(args, node, context);
  }
  if (
    (knownAs === "isinstance" || knownAs === "issubclass") &&
    args.length === 2 &&
    args.every(({ kind }) => kind === ArgumentKind.Positional)
  ) {
    const site = isOtherAtRunTime(node.args[1].value, context) ? SILENT : context.site(node);
    return new RigidOperand(checkClassTest(knownAs, args, site));
  }
  const results: CallResult[] = [];
  const findings = context.findings && !isStandIn(node.callee, receiver, callee) ? context.findings : null;
  const called = callValue(callee, args, {
    at: node,
    findings,
    results,
    isCertain: findings !== null && namesOneDefinition(node.callee, callee, context),
  });
  if (findings) checkReplacement(callee, receiver, args, context.site(node));
  const result = knownAs ? refineResult(knownAs, called, args, context.site(node)) : called;
  const type = libraryResult({ node, callee, receiver, args, result, context });
  const canBeGuided = results.some(
    ({ chosen }) => chosen && (chosen.solution.length > 0 || chosen.type !== chosen.signature.returnType),
  );
  if (!canBeGuided || type === NEVER || type !== called) return new RigidOperand(type);
  return new GuidedOperand(type, (expected) => {
    const problems: Context["findings"] = [];
    const guided = callValue(callee, args, { at: node, findings: problems, expected });
    if (problems.every(({ kind }) => kind === "deprecated" || kind === "abstract-class")) return guided;
    // Lambdas keep the parameters that they were given last.
    return callValue(callee, args, SILENT);
  });
}

/** `dict(a=1)` is a display in all but syntax. */
function keywordDict(args: readonly Argument[], node: CallNode, context: Context): Operand {
  const items = args.map(({ name, operand, at, isOptional }) => ({
    key: literal(strType().cls, name),
    value: operand,
    at: at ?? node,
    isOptional,
  }));
  const keys = args.map(({ name }) => new RigidOperand(freshLiteral(strType().cls, name)));
  return container(knownClass("dict"), [keys, args.map(({ operand }) => operand)], context, (candidate) =>
    fitTypedDict(candidate, items, SILENT),
  );
}

/** Whether the callee is a class or an undecorated function, named directly, that nothing rebinds or overrides. */
function namesOneDefinition(node: Expression, callee: Type, { scope }: Context): boolean {
  const definition = callee.kind === TypeKind.Callable ? callee.definition : null;
  const declaration =
    callee.kind === TypeKind.Class && callee.instance.kind === TypeKind.Instance
      ? callee.instance.cls.declaration
      : definition?.declaration;
  if (declaration?.binding?.declarations.length !== 1 || declaration.binding.isHidden || declaration.scope.file.isStub)
    return false;
  if (definition && (definition.owner !== null || definition.flags & FunctionFlag.Wrapped)) return false;
  if (callee.kind === TypeKind.Callable && !bindsAsWritten(callee)) return false;
  if (patchesSignatures(declaration.scope.file.scope) || patchesSignatures(scope)) return false;
  let root = node;
  while (root.kind === NodeKind.Attribute) root = root.value;
  const binding = root.kind === NodeKind.Name ? scope.lookUp(scope.mangle(root.name)) : undefined;
  return (
    binding?.declarations.length === 1 &&
    !binding.isHidden &&
    binding.declarations[0].source.kind >= SourceKind.Function
  );
}

/** The branch that checkers pass over binds the name to something else, or only a stub makes it an alias. */
function isOtherAtRunTime(node: Expression, { scope }: Context): boolean {
  const binding = node.kind === NodeKind.Name ? scope.lookUp(node.name) : undefined;
  if (binding?.isHidden && binding.declarations.length > 0) return true;
  const named = bindingNamed(node, scope);
  return (
    !!named &&
    !isModule(named) &&
    named.scope.file.isStub &&
    named.declarations[0]?.source.kind === SourceKind.Assign &&
    moduleOf(named.scope).origin !== Origin.Typeshed
  );
}

/** A function in a variable of a class, which the class's module replaces, says nothing of what the call will reach. */
function isStandIn(node: Expression, receiver: Type | null, callee: Type): boolean {
  if (node.kind !== NodeKind.Attribute || receiver?.kind !== TypeKind.Class || callee.kind !== TypeKind.Callable)
    return false;
  if (receiver.instance.kind !== TypeKind.Instance || callee.definition?.owner !== null) return false;
  const member = findInClass(receiver.instance.cls, node.name);
  if (!member || member.flags & MemberFlag.Declared) return false;
  const { module } = member.owner;
  return storesIn(module, node.name).onClasses;
}

/** Assigning one of these changes what a function takes. */
const SIGNATURE_ATTRIBUTES = ["__defaults__", "__kwdefaults__", "__code__"];

function patchesSignatures({ execution: { memberNames }, parent }: Scope): boolean {
  return (
    (memberNames !== null && SIGNATURE_ATTRIBUTES.some((name) => memberNames.has(name))) ||
    (parent !== null && patchesSignatures(parent))
  );
}
