/** What `dataclasses._process_class` refuses, which holds for a `dataclass_transform` too. */

import { bodyScope } from "../../binding/bind.ts";
import type { Declaration } from "../../binding/scope.ts";
import { positional } from "../../calls/arguments.ts";
import { findInClass, specialise } from "../../datamodel/lookup.ts";
import { keywordValue } from "../../inference/annotations/type-variables.ts";
import type { Span } from "../../syntax/nodes.ts";
import { allFields, COMPARISONS } from "../../synthesis/dataclasses.ts";
import { positionalFields } from "../../synthesis/fields.ts";
import { isNone } from "../../types/build.ts";
import { ClassFlag, type ClassInfo, type DataclassOptions } from "../../types/class-info.ts";
import { UNKNOWN } from "../../types/type.ts";
import { checkFields, hasPlainDefault } from "./dataclass-fields.ts";
import { misfitOf } from "./implicit-calls.ts";
import { type ClassStatement, definedAt, type Inspection } from "./inspection.ts";

const RULE = "invalid-dataclass";

export function checkDataclass(statement: ClassStatement, options: DataclassOptions, inspection: Inspection): void {
  const { cls } = statement;
  checkFields(statement, options, inspection);
  if (!options.isLiteral) return;
  if (options.isStandard) checkOptions(statement, options, inspection);
  if (cls.is(ClassFlag.UnknownBase)) return;
  const builders = cls.mro.flatMap((entry) => entry.cls.traits.dataclass ?? []);
  if (!builders.every(({ isLiteral }) => isLiteral)) return;
  const isSure =
    builders.every(({ isStandard }) => isStandard) &&
    cls.mro.every(({ cls: one }) => one.standardName || !(one.module.isStub || one.traits.hasOtherDecorator));
  checkFrozenBases(statement, options, isSure, inspection);
  if (!options.init) return;
  checkFieldOrder(statement, isSure, inspection);
  if (!written(statement, "__init__")) checkPostInit(statement, isSure, inspection);
}

function written({ declaration }: ClassStatement, name: string): Declaration | undefined {
  return bodyScope(declaration)
    .bindings.get(name)
    ?.declarations.find((one) => one.givesValue);
}

function checkOptions(statement: ClassStatement, options: DataclassOptions, inspection: Inspection): void {
  const { cls, node } = statement;
  const refuse = (message: string): void =>
    inspection.refuse(RULE, inspection.decorator(node, "dataclasses.dataclass") ?? node.name, message);
  if (options.order && !options.eq) refuse("`order=True` needs `eq=True`");
  if (options.weakrefSlot && !options.slots) refuse("`weakref_slot=True` needs `slots=True`");
  if (options.slots && written(statement, "__slots__"))
    refuse("`slots=True` cannot replace the class's own `__slots__`");
  const forbid = (option: string, names: readonly string[]): void => {
    for (const name of names) {
      const own = written(statement, name);
      if (own) inspection.refuse(RULE, own.target, `\`${option}=True\` writes \`${name}\`, and the class has its own`);
    }
  };
  if (options.order) forbid("order", COMPARISONS);
  if (options.frozen) forbid("frozen", ["__setattr__", "__delattr__"]);
  // `dataclass` takes `__hash__ = None` beside an `__eq__` for the one that CPython adds.
  const isImplicit = (): boolean =>
    isNone(cls.ownMember("__hash__")?.type() ?? UNKNOWN) && !!written(statement, "__eq__");
  if (options.unsafeHash && !isImplicit()) forbid("unsafe_hash", ["__hash__"]);
}

/** The class that brings a transform in, by its decorator or its metaclass, is neither frozen nor not. */
function isNeutral({ traits, node }: ClassInfo): boolean {
  if (traits.dataclass?.isStandard) return false;
  return traits.transform !== null || (node !== null && keywordValue(node, "metaclass") !== null);
}

function checkFrozenBases(
  { cls, node }: ClassStatement,
  { frozen }: DataclassOptions,
  isSure: boolean,
  inspection: Inspection,
): void {
  const bases = cls.mro.slice(1).flatMap(({ cls: base }) => (base.traits.dataclass && !isNeutral(base) ? base : []));
  const unlike = bases.filter((base) => base.traits.dataclass?.frozen !== frozen);
  if (unlike.length === 0 || isNeutral(cls)) return;
  // Before Python 3.13, one frozen base was enough for a frozen class.
  const raises = !frozen || unlike.length === bases.length || inspection.minor >= 13;
  const [{ name, declaration }] = unlike;
  const message = frozen
    ? `a frozen dataclass cannot derive from \`${name}\`, which is not frozen`
    : `a dataclass that is not frozen cannot derive from \`${name}\`, which is`;
  inspection.refuse(RULE, node.name, message, { isSure: isSure && raises, notes: definedAt(name, declaration) });
}

function checkFieldOrder({ cls, node }: ClassStatement, isSure: boolean, inspection: Inspection): void {
  const fields = positionalFields(allFields(cls));
  const first = fields.findIndex((field) => field.hasDefault && hasPlainDefault(field));
  if (first < 0) return;
  const optional = fields[first];
  for (const field of fields.slice(first)) {
    if (field.hasDefault || !hasPlainDefault(field)) continue;
    // A base that has both fields has the fault already, unless it writes no `__init__`.
    const { owner } = field;
    if (owner !== cls && owner.derivesFrom(optional.owner) && owner.traits.dataclass?.init) continue;
    const at: Span = [field, optional].find((one) => one.owner === cls)?.declaration?.target ?? node.name;
    inspection.refuse(RULE, at, `\`${field.name}\` has no default, and follows \`${optional.name}\`, which has one`, {
      isSure,
      notes: optional.owner === cls ? [] : definedAt(`${optional.owner.name}.${optional.name}`, optional.declaration),
      help: "give it a default, or make it keyword-only",
    });
  }
}

function checkPostInit({ cls, node }: ClassStatement, isSure: boolean, inspection: Inspection): void {
  const hook = findInClass(cls, "__post_init__");
  if (!hook) return;
  const passed = allFields(cls).filter(({ role }) => role === "init-only");
  const args = passed.map(({ type, owner }) => positional(specialise(type, owner, cls.mro[0], cls.mro[0])));
  const misfit = misfitOf(hook, cls, args);
  const isOwn = hook.owner === cls;
  if (!misfit || !(isOwn || passed.some(({ owner }) => !hook.owner.derivesFrom(owner)))) return;
  const names = passed.map(({ name }) => name).join(", ");
  inspection.refuse(RULE, isOwn ? hook.declarations[0].target : node.name, `\`__post_init__\` ${misfit.text}`, {
    isSure: isSure && misfit.isSure,
    notes: [
      [`\`__init__\` passes on each \`InitVar\`, as \`self.__post_init__(${names})\``],
      ...(isOwn ? [] : definedAt(`${hook.owner.name}.__post_init__`, hook.declarations[0])),
    ],
  });
}
