/** Which classes are built by nothing more than their own `__new__` and `__init__`. */

import { bodyScope } from "../binding/bind.ts";
import { receiverNamedBy } from "../binding/receivers.ts";
import { SourceKind } from "../binding/scope.ts";
import { findInClass } from "../datamodel/lookup.ts";
import { Origin } from "../modules/source-module.ts";
import type { Expression } from "../syntax/nodes.ts";
import { NodeKind } from "../syntax/nodes.ts";
import type { Member } from "../types/class-info.ts";
import { ClassFlag, type ClassInfo } from "../types/class-info.ts";
import { someInMro } from "../types/mro-search.ts";
import { isWrapped } from "./namespaces.ts";
import { summarise } from "./summarise.ts";

/** A decorator may have added to it, but seldom changes what a written `__init__` does. */
export function runsItsOwnConstructor(cls: ClassInfo): boolean {
  if (cls.is(ClassFlag.UnknownBase | ClassFlag.UnknownMetaclass | ClassFlag.InconsistentMro)) return false;
  if (cls.is(ClassFlag.Enum | ClassFlag.TypedDict | ClassFlag.Protocol)) return false;
  const { metaclass } = cls.header;
  const call = metaclass && findInClass(metaclass.cls, "__call__");
  if (metaclass && call?.owner.knownAs !== "type" && !(call && onlyForwards(call))) return false;
  return !isBuiltByLibrary(cls);
}

export function isPlainlyBuilt(cls: ClassInfo): boolean {
  return runsItsOwnConstructor(cls) && !hasDecoratedAncestor(cls);
}

const isBuiltByLibrary = someInMro(
  (cls) => cls.module.origin !== Origin.Typeshed && (cls.model !== null || cls.traits.dataclass?.isStandard === false),
);

const hasDecoratedAncestor = someInMro((cls) => cls.module.origin !== Origin.Typeshed && cls.traits.hasOtherDecorator);

/** As the `__call__` of a singleton's metaclass does: it may keep the instance, and does nothing to it. */
function onlyForwards({ declarations: [definition, another], owner }: Member): boolean {
  if (another || definition?.source.kind !== SourceKind.Function || owner.module.isStub || isWrapped(definition))
    return false;
  const scope = bodyScope(definition);
  const { stores, calls } = scope.execution;
  const isOnLocal = (node: Expression): boolean =>
    node.kind === NodeKind.Attribute &&
    node.value.kind === NodeKind.Name &&
    scope.bindings.has(node.value.name) &&
    !receiverNamedBy(node.value, scope);
  if (stores.some(({ target }) => isOnLocal(target)) || calls.some(({ callee }) => isOnLocal(callee))) return false;
  const { effects, keywords } = summarise(definition);
  const [call, ...others] = effects.filter(
    (effect) => effect.is === "other-call" || (effect.is === "call" && effect.via !== "operation"),
  );
  if (call?.is !== "call" || others.length > 0 || keywords === null || call.name !== "__call__") return false;
  const { positional, star, doubleStar } = call.shape;
  const changes = positional + call.shape.keywords.length + keywords.taken.length + keywords.added.length;
  return (
    changes === 0 &&
    star === "own" &&
    doubleStar === "own" &&
    findInClass(owner, "__call__", owner)?.owner.knownAs === "type"
  );
}
