/** Uses of objects whose classes cannot serve them: hashing, copying, writing through `super()`, and passed-on arguments. */

import { everyExecution } from "../../binding/bind.ts";
import { UNREACHABLE } from "../../binding/flow.ts";
import { isQuestionToChecker, originOf } from "../../binding/origins.ts";
import type { BoundFile, Scope } from "../../binding/scope.ts";
import { SourceKind } from "../../binding/scope.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { attributeSpan } from "../../inference/expressions/members.ts";
import { isSuppliedBySubclass } from "../../summaries/other-writers.ts";
import type { AttributeNode, CallNode, Expression } from "../../syntax/nodes.ts";
import { ArgumentKind, NodeKind } from "../../syntax/nodes.ts";
import { isNone, upperBound } from "../../types/build.ts";
import { type ClassInfo, MemberFlag } from "../../types/class-info.ts";
import { type InstanceType, TypeKind } from "../../types/type.ts";
import type { ExpressionTypes } from "../everyday/expression-types.ts";
import { isErrorExpected } from "../expected-errors.ts";
import type { Reporter } from "../reporter.ts";
import { checkLoop } from "./changed-containers.ts";
import { checkRebuilt, isRebuilder } from "./copying.ts";
import { checkPassedArguments, mayPassOn } from "./refused-arguments.ts";

const HASHING_METHODS = new Set(["set.add", "set.discard", "set.remove", "dict.get", "dict.setdefault"]);

/** Judges the uses in one module, by the types that its expressions were given. */
export class ObjectUses {
  constructor(private readonly types: ExpressionTypes) {}

  check(file: BoundFile, reporter: Reporter): void {
    for (const { source, scope, flow } of file.declarations)
      if (source.kind === SourceKind.For && flow !== UNREACHABLE) checkLoop(source.node, scope, this.types, reporter);
    for (const { calls, stores, keys, scope } of everyExecution(file)) {
      for (let index = 0; index < calls.length; index++)
        if (index === 0 || !isOnlyAskedAbout(calls[index], calls[index - 1], scope))
          this.checkCall(calls[index], scope, reporter);
      for (const key of keys) this.checkHashed(key, reporter);
      for (const { target, flow } of stores) {
        if (flow === UNREACHABLE) continue;
        if (target.kind === NodeKind.Attribute) checkWriteThroughSuper(target, scope, reporter);
        else if (target.kind === NodeKind.Subscript && this.classOf(target.value)?.knownAs === "dict")
          this.checkHashed(target.index, reporter);
      }
    }
  }

  private instanceAt(node: Expression): InstanceType | undefined {
    const type = this.types.get(node);
    return type?.kind === TypeKind.Instance && type.literal === undefined && isOfInterest(type.cls) ? type : undefined;
  }

  private classOf(node: Expression): ClassInfo | undefined {
    return this.instanceAt(node)?.cls;
  }

  private receiverOf(callee: Expression): ClassInfo | undefined {
    const type = callee.kind === NodeKind.Attribute ? this.types.get(callee.value) : undefined;
    const instance = type?.kind === TypeKind.TypeVar ? upperBound(type) : type;
    return instance?.kind === TypeKind.Instance && instance.payload === null ? instance.cls : undefined;
  }

  private checkCall(call: CallNode, scope: Scope, reporter: Reporter): void {
    const { callee, args } = call;
    const passing = this.types.get(callee);
    if (passing && mayPassOn(passing)) checkPassedArguments(call, passing, this.receiverOf(callee), reporter);
    const first = args[0]?.kind === ArgumentKind.Positional ? this.instanceAt(args[0].value) : undefined;
    if (first === undefined) return;
    const origin = originOf(callee, scope);
    const method =
      callee.kind === NodeKind.Attribute ? `${this.classOf(callee.value)?.standardName}.${callee.name}` : "";
    if (origin === "hash" || HASHING_METHODS.has(method)) this.checkHashed(args[0].value, reporter);
    else if (origin !== null && isRebuilder(origin)) checkRebuilt(call, origin, first, reporter);
  }

  private checkHashed(node: Expression, reporter: Reporter): void {
    if (node.kind === NodeKind.Tuple) for (const item of node.items) this.checkHashed(item, reporter);
    const cls = this.classOf(node);
    const hash = cls && findInClass(cls, "__hash__");
    if (!cls || !hash || !isNone(hash.type()) || isErrorExpected("TypeError", node, reporter.module)) return;
    if (!cls.module.isStub && isSuppliedBySubclass(cls, "__hash__")) return;
    const isImplied = hash.flags & MemberFlag.Synthesized;
    const why = hash.owner.traits.dataclass
      ? "is a dataclass that compares by value and is not frozen"
      : "defines `__eq__` and no `__hash__`";
    const notes = [...(isImplied ? [[`\`${hash.owner.name}\` ${why}`]] : []), ["CPython raises TypeError"]];
    reporter.reportUnlessKnown("unhashable-value", node, `an instance of \`${cls.name}\` is not hashable`, { notes });
  }
}

/** A class in source, or a builtin that holds things. */
function isOfInterest({ module, knownAs }: ClassInfo): boolean {
  return !module.isStub || knownAs === "list" || knownAs === "dict" || knownAs === "set" || knownAs === "bytearray";
}

function checkWriteThroughSuper(target: AttributeNode, scope: Scope, reporter: Reporter): void {
  const { value, name } = target;
  if (value.kind !== NodeKind.Call || originOf(value.callee, scope) !== "super") return;
  reporter.reportUnlessKnown(
    "write-through-super",
    attributeSpan(target),
    `\`${name}\` cannot be changed through \`super()\`, which only reads`,
    {
      notes: [["CPython raises AttributeError"]],
      help: `change it on the instance, or call the base's setter, as in \`Base.${name}.fset(self, value)\``,
    },
  );
}

/** A call is listed before those in its arguments. */
function isOnlyAskedAbout(call: CallNode, outer: CallNode, scope: Scope): boolean {
  return outer.args[0]?.value === call && isQuestionToChecker(outer, scope);
}
