/** Whether code that is not followed may have replaced an attribute. A value that may be gone is not blamed. */

import { receiverNamedBy } from "../binding/receivers.ts";
import type { Declaration } from "../binding/scope.ts";
import { Op, type Term } from "../bodies/summary.ts";
import { hasTrivialBody } from "../datamodel/abstract.ts";
import { ALWAYS, NEVER } from "../flow/conditions.ts";
import { hasSiteAround, type Site, sitesIn } from "../index/index.ts";
import { CALLS, STORES } from "../index/indexes.ts";
import { enclosingClass } from "../inference/annotations/special-forms.ts";
import { Origin } from "../modules/source-module.ts";
import { NodeKind } from "../syntax/nodes.ts";
import { ClassFlag } from "../types/class-info.ts";
import { isFunction, signaturesOf, TypeKind } from "../types/type.ts";
import { classBodiesOf } from "./attribute-states.ts";
import { isLibraryCall, isSuper, type Target, targetsOf } from "./calls.ts";
import { evaluate } from "./evaluate.ts";
import type { Frame } from "./frame.ts";
import { isSetThrough, latest, MAX_EVENTS, type Moment } from "./stores.ts";
import { type Guard, guardOf, type Possibility, UNGUARDED } from "./values.ts";

/** Whether the call gets the object, a method of it, or an object that it was read from. */
export function isGiven(owner: Possibility, { parts }: Term, frame: Frame): boolean {
  const receiver = parts[0].op === Op.Attribute ? parts[0].parts[0] : null;
  if (receiver) {
    const term = (isSuper(receiver) && frame.summary.parameters[0]) || receiver;
    const isFollowed = isNamed(term) || (term.op === Op.Call && owner.value.isMade);
    if (isFollowed && mayHold(term, owner, frame)) return true;
  }
  for (let position = 1; position < parts.length; position++)
    if (isNamed(parts[position]) && mayHold(parts[position], owner, frame)) return true;
  return false;
}

function isNamed({ op }: Term): boolean {
  return op === Op.Read || op === Op.Attribute || op === Op.Parameter || op === Op.Outer;
}

function mayHold(term: Term, owner: Possibility, frame: Frame): boolean {
  for (const { value, type, receiver: boundTo } of evaluate(term, frame)) {
    const given = type && boundTo && isFunction(type) ? boundTo.value : value;
    for (let holder: Possibility | null = owner; holder; holder = holder.receiver)
      if (holder.value === given) return true;
  }
  return false;
}

/** A builtin stores nothing in a user's attribute, short of `setattr`. The rest of the library may call back, as a thread does. */
export function storesNothing(called: Target): boolean {
  const { type, receiver } = called.callee;
  if (!isLibraryCall(called) || !type) return false;
  if (!isFunction(type))
    return (
      type.kind === TypeKind.Class &&
      type.instance.kind === TypeKind.Instance &&
      !type.instance.cls.standardName.includes(".")
    );
  const { definition } = signaturesOf(type)[0];
  const isInherited = receiver?.type?.kind === TypeKind.Instance && receiver.type.cls.standardName === "";
  if (definition?.module.name === "builtins") return definition.name !== "setattr";
  const isCallback = (part: Term): boolean => isFunction(called.caller.typeOf(part));
  return !isInherited && !called.call.parts.slice(1).some(isCallback);
}

export function untouchedBetween(owner: Possibility, name: string, frame: Frame, since: number, moment: Moment): Guard {
  const [first] = frame.summary.calls;
  if ((!first || first.id >= moment.id) && owner.type === null) return UNGUARDED;
  return guardOf(() => {
    const calls = latest(frame.summary.calls, moment).filter(({ id }) => id > since);
    const { conditions } = frame;
    if (calls.length === MAX_EVENTS) return isStoredOnlyHere(owner, name, frame) ? ALWAYS : NEVER;
    // Code that has just stored a placeholder may be waiting for a callback to replace it.
    const mayReplace = (call: Term): boolean =>
      call.op !== Op.Call
        ? since >= 0
        : isGiven(owner, call, frame)
          ? mayStore(owner, name, call, frame)
          : since >= 0 && isOnPartOf(owner, call, frame) && !targetsOf(call, frame).every(storesNothing);
    const fillsIn = ({ op, name: property, parts }: Term): boolean =>
      op === Op.Attribute && isSetThrough(property, owner, name, true) && mayHold(parts[0], owner, frame);
    const replacing = [...calls.filter(mayReplace), ...frame.summary.terms.slice(since + 1, moment.id).filter(fillsIn)];
    if (replacing.length === 0 || isStoredOnlyHere(owner, name, frame)) return ALWAYS;
    return replacing.reduce((left, { point }) => conditions.without(left, frame.at(point)), ALWAYS);
  });
}

/** Then whatever else runs, it has no statement that could replace the value. */
function isStoredOnlyHere({ type }: Possibility, name: string, { summary }: Frame): boolean {
  const cls = type?.kind === TypeKind.Instance ? type.cls : null;
  if (!cls || cls.module.origin !== Origin.Project || cls.is(ClassFlag.UnknownBase) || !summary.stores.has(name))
    return false;
  const bodies = classBodiesOf(cls);
  const mayBeOfOwner = ({ item: { target }, scope }: Site<Declaration>): boolean => {
    if (scope === summary.scope || target.kind !== NodeKind.Attribute) return false;
    const holder = receiverNamedBy(target.value, scope) ? enclosingClass(scope) : null;
    return !holder || cls.derivesFrom(holder) || holder.derivesFrom(cls);
  };
  return (
    !bodies.some((body) => sitesIn(CALLS, body, "setattr").length > 0) &&
    !hasSiteAround(STORES, cls.module, name, mayBeOfOwner)
  );
}

function isOnPartOf(owner: Possibility, call: Term, frame: Frame): boolean {
  const holdsOwner = ({ receiver }: Possibility): boolean =>
    receiver !== null && (receiver.value === owner.value || holdsOwner(receiver));
  return call.parts.some(
    (part) =>
      part.op === Op.Attribute &&
      evaluate(part, frame).some(
        (one) =>
          holdsOwner(one) &&
          (one.type === null || isFunction(one.type)) &&
          (part !== call.parts[0] || one.type === null),
      ),
  );
}

function mayStore(owner: Possibility, name: string, call: Term, frame: Frame): boolean {
  return targetsOf(call, frame).some((called) => {
    const callee = called.frame();
    if (!callee) return !storesNothing(called);
    const { stores, calls } = callee.summary;
    const { node, owner: cls } = called.definition ?? {};
    if (stores.has(name) || (node && cls && hasTrivialBody(node))) return true;
    return calls.some(
      (inner) => inner.op === Op.Call && isGiven(owner, inner, callee) && mayStore(owner, name, inner, callee),
    );
  });
}
