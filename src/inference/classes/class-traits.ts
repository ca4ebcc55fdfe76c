/** Reads the decorators of a class, and whether it is a dataclass. */

import type { Declaration } from "../../binding/scope.ts";
import { SourceKind } from "../../binding/scope.ts";
import { ArgumentKind, type ArgumentNode, type CallNode, type ClassDefNode, NodeKind } from "../../syntax/nodes.ts";
import { type ClassInfo, type ClassTraits, type DataclassOptions, plainTraits } from "../../types/class-info.ts";
import type { DataclassTransform } from "../../types/definitions.ts";
import { firstInMro, onlyBase } from "../../types/mro-search.ts";
import { isFunction, signaturesOf, type Type } from "../../types/type.ts";
import { evaluateIn } from "../context.ts";
import {
  booleanKeyword,
  decoratorParts,
  deprecationMessage,
  isDeprecation,
  knownNameOf,
  transformOf,
} from "../functions/decorators.ts";
import { functionOf } from "../functions/functions.ts";

const STANDARD: DataclassTransform = { eq: true, order: false, kwOnly: false, frozen: false, fieldSpecifiers: [] };

const OPTIONS = ["init", "eq", "order", "frozen", "kw_only", "slots", "weakref_slot", "unsafe_hash"];

function isLiteralOption({ kind, name, value }: ArgumentNode): boolean {
  return kind !== ArgumentKind.DoubleStar && (value.kind === NodeKind.Constant || !OPTIONS.includes(name));
}

function optionsOf(keywords: Pick<CallNode, "args"> | null, defaults: DataclassTransform): DataclassOptions {
  const flag = (name: string, fallback: boolean): boolean => booleanKeyword(keywords, name) ?? fallback;
  return {
    isStandard: defaults === STANDARD,
    isLiteral: keywords?.args.every(isLiteralOption) ?? true,

    init: flag("init", true),
    eq: flag("eq", defaults.eq),
    order: flag("order", defaults.order),
    frozen: flag("frozen", defaults.frozen),
    kwOnly: flag("kw_only", defaults.kwOnly),
    slots: flag("slots", false),
    weakrefSlot: flag("weakref_slot", false),
    unsafeHash: flag("unsafe_hash", flag("hash", false)),
    matchArgs: flag("match_args", true),
    fieldSpecifiers: defaults.fieldSpecifiers,
  };
}

/** The mark may stand on any overload, or on the implementation. */
function transformOfDecorator(decorator: Type): DataclassTransform | null {
  const declarations = isFunction(decorator)
    ? signaturesOf(decorator)[0].definition?.declaration?.binding?.declarations
    : null;
  const definitions = declarations?.filter(({ source }) => source.kind === SourceKind.Function).map(functionOf);
  return definitions?.find((definition) => definition.transform)?.transform ?? null;
}

/** A marked base makes its subclasses dataclasses. So does a marked metaclass. */
function inheritedTransform(cls: ClassInfo): DataclassTransform | null {
  // What derives from a marked metaclass is one more metaclass.
  if (cls.derivesFromKnown("type")) return null;
  const { mro, metaclass } = cls.header;
  const marked = onlyBase(cls) ?? mro.slice(1).find((entry) => ownTransform(entry.cls))?.cls;
  return (marked && firstTransform(marked)) ?? (metaclass && firstTransform(metaclass.cls));
}

function ownTransform(cls: ClassInfo): DataclassTransform | null {
  return cls.standardName ? null : cls.traits.transform;
}

const firstTransform = firstInMro(ownTransform);

export function readTraits(cls: ClassInfo, declaration: Declaration, node: ClassDefNode): ClassTraits {
  const traits = plainTraits();
  for (const decorator of node.decorators) {
    evaluateIn(declaration.scope, (context) => {
      const { callee, call } = decoratorParts(decorator, context);
      const knownAs = knownNameOf(callee);
      const marked = knownAs ? null : transformOfDecorator(callee);
      const transform = knownAs === "dataclasses.dataclass" ? STANDARD : marked;
      if (transform) traits.dataclass = optionsOf(call, transform);
      else if (knownAs === "typing.final") traits.isFinal = true;
      else if (knownAs === "typing.runtime_checkable" || knownAs === "typing.runtime") traits.isRuntimeCheckable = true;
      else if (knownAs === "typing.disjoint_base") traits.isDisjointBase = true;
      else if (knownAs === "functools.total_ordering") traits.hasTotalOrdering = true;
      else if (call && isDeprecation(knownAs)) traits.deprecation = deprecationMessage(call, context);
      else if (call && knownAs === "typing.dataclass_transform") traits.transform = transformOf(call, context);
      else if (knownAs !== "typing.type_check_only" && knownAs !== "enum.unique") traits.hasOtherDecorator = true;
    });
  }
  const inherited = traits.dataclass || cls.standardName ? null : inheritedTransform(cls);
  if (inherited) traits.dataclass = optionsOf(node, inherited);
  const { model } = cls;
  if (model?.dataclass) traits.dataclass = model.dataclass(traits.dataclass);
  return traits;
}
