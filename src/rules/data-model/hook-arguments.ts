/** Checks what a class statement hands to its hooks against the types that those declare. */

import { bodyScope } from "../../binding/bind.ts";
import { SourceKind } from "../../binding/scope.ts";
import { type Argument, positional } from "../../calls/arguments.ts";
import { withoutReceiver } from "../../calls/bind-receiver.ts";
import { specialMethod } from "../../datamodel/attributes.ts";
import { callSpecial, callValue } from "../../datamodel/invoke.ts";
import { findInClass, specialise } from "../../datamodel/lookup.ts";
import { evaluateIn } from "../../inference/context.ts";
import { assignedValue } from "../../inference/declarations.ts";
import { argumentsOf } from "../../inference/expressions/call-expressions.ts";
import { functionType } from "../../inference/functions/functions.ts";
import { run } from "../../interpreter/state/run.ts";
import type { Arguments, ClassStatement, FunctionValue } from "../../interpreter/state/values.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { ArgumentKind, NodeKind, type Span, takesKeyword } from "../../syntax/nodes.ts";
import { exactClass, freshLiteral, overloaded, strType } from "../../types/build.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import { FunctionFlag } from "../../types/definitions.ts";
import type { Finding } from "../../types/findings.ts";
import { unknownInstance } from "../../types/substitute.ts";
import { Contains, type InstanceType, isFunction, signaturesOf, TypeKind, UNKNOWN } from "../../types/type.ts";
import type { Reporter } from "../reporter.ts";
import { wordFinding } from "../wording/findings.ts";
import { nodeAt } from "./crashes.ts";

/** The first hook of each kind. It needs no body, so it also serves for hooks that only a stub describes. */
export function checkHookArguments(cls: ClassInfo, reporter: Reporter): void {
  const { node, declaration } = cls;
  if (!node || !declaration || cls.is(ClassFlag.UnknownMetaclass | ClassFlag.TypedDict)) return;
  const findings: Finding[] = [];
  const written = node.args.filter(
    ({ kind, name }) => kind === ArgumentKind.DoubleStar || (name !== "" && name !== "metaclass"),
  );
  const keywords = (): Argument[] => evaluateIn(declaration.scope, (context) => argumentsOf(written, context));
  const callHook = (
    holder: InstanceType,
    name: string,
    after: ClassInfo | null,
    leading: readonly Argument[],
  ): boolean => {
    const member = findInClass(holder.cls, name, after);
    if (member?.owner.standardName !== "") return false;
    const type = specialise(member.type(), member.owner, holder, holder);
    if (!isFunction(type)) return true;
    const signatures = signaturesOf(type);
    // A decorator may supply or take keywords itself.
    if ((signatures[0].definition?.flags ?? 0) & FunctionFlag.Wrapped) return true;
    const isBound = name !== "__prepare__" || signatures[0].binding === "class";
    const method = isBound ? overloaded(signatures.map(withoutReceiver)) : type;
    // Fetched from the metaclass unbound, a plain `__prepare__` takes the name where a method takes its receiver.
    const given = isBound ? leading : leading.map(() => positional(UNKNOWN, node.name));
    callValue(method, [...given, ...keywords()], { at: node.name, findings });
    return true;
  };
  const { metaclass } = cls.header;
  let isIntercepted = false;
  if (metaclass) {
    const header = [strType(), UNKNOWN, UNKNOWN].map((type) => positional(type, node.name));
    callHook(metaclass, "__prepare__", null, header.slice(0, 2));
    isIntercepted = callHook(metaclass, "__new__", null, header);
    callHook(metaclass, "__init__", null, header);
  }
  if (!isIntercepted) callHook(cls.mro[0], "__init_subclass__", cls, []);
  checkSetName(cls, findings);
  for (const finding of findings) if (finding.kind !== "deprecated") wordFinding(finding, reporter);
}

function checkSetName(cls: ClassInfo, findings: Finding[]): void {
  if (!cls.declaration) return;
  for (const { name, declarations } of bodyScope(cls.declaration).bindings.values()) {
    const last = declarations.at(-1);
    const isAssigned = last?.source.kind === SourceKind.Assign || last?.source.kind === SourceKind.Annotated;
    if (!last || !isAssigned || !("value" in last.source.node) || last.source.node.value?.kind !== NodeKind.Call)
      continue;
    const value = assignedValue(last);
    if (value?.kind !== TypeKind.Instance || findInClass(value.cls, "__set_name__")?.owner.standardName !== "")
      continue;
    // The owner is often annotated, wrongly but harmlessly, as an instance of the class.
    const method = specialMethod(value, "__set_name__");
    const declared = method?.kind === TypeKind.Callable ? method.parameters[0]?.type : undefined;
    const instance = unknownInstance(cls);
    const owner = declared && isAssignable(instance, declared) ? instance : exactClass(instance);
    const args = [owner, freshLiteral(strType().cls, name)];
    callSpecial(
      value,
      "__set_name__",
      args.map((type) => positional(type, last.target)),
      { at: last.target, findings },
    );
  }
}

/** A keyword of a class statement that has reached a hook with a parameter for it. */
export interface TakenKeyword {
  readonly name: string;
  readonly hook: FunctionValue;
  readonly statement: ClassStatement;
}

export function takenKeywords(hook: FunctionValue, { keywords }: Arguments): TakenKeyword[] {
  const statement = run().classStatements.at(-1);
  if (statement === undefined || statement.keywords.size === 0 || !hook.name.endsWith("__")) return [];
  // A keyword that the caller writes out is its own, whatever its value.
  const { at } = run().frame;
  const isForwarded = (name: string): boolean => at === statement.node || !isWrittenAt(at, name);
  return hook.parameters
    .filter(
      (one) =>
        takesKeyword(one) && keywords.has(one.name) && keywords.get(one.name) === statement.keywords.get(one.name),
    )
    .filter(({ name }) => isForwarded(name))
    .map(({ name }) => ({ name, hook, statement }));
}

function isWrittenAt(at: Span, keyword: string): boolean {
  const node = nodeAt(at);
  return node?.kind !== NodeKind.Call || node.args.some(({ name }) => name === keyword);
}

export function checkTakenKeyword({ name, hook, statement }: TakenKeyword, reporter: Reporter): void {
  const { body, node } = statement;
  const type = hook.declaration && functionType(hook.declaration);
  if (body.module !== reporter.module || !body.parent || type?.kind !== TypeKind.Callable) return;
  const findings: Finding[] = [];
  const written = node.args.filter((argument) => argument.name === name);
  const parameters = type.parameters.filter(
    (parameter) => parameter.name === name && !(parameter.type.contains & Contains.TypeVar),
  );
  if (written.length === 0 || parameters.length === 0) return;
  const args = evaluateIn(body.parent.scope, (context) => argumentsOf(written, context));
  callValue(type.with({ parameters }), args, { at: node.name, findings });
  for (const finding of findings) if (finding.kind === "bad-call") wordFinding(finding, reporter);
}
