/** The first hook of each kind, read from the declarations, for a class whose making is too dynamic to run. */

import { findInClass, isImagined } from "../datamodel/lookup.ts";
import { classOfDeclaration } from "../inference/classes/classes.ts";
import { isForCheckersOnly } from "../rules/declarations/inspection.ts";
import { placeOf } from "../rules/reporter.ts";
import { NodeKind } from "../syntax/nodes.ts";
import { metaclassOf } from "../types/build.ts";
import { ClassFlag, type ClassInfo } from "../types/class-info.ts";
import { TypeKind } from "../types/type.ts";
import type { ExplainedStep, ModuleExplanation } from "./explanation.ts";
import { type Subject, staticType } from "./subjects.ts";

export type Outline = Pick<ModuleExplanation, "steps" | "hierarchy" | "notes">;

const NOTE = "the class is built by code that is not followed, so only the first hook of each kind is shown";

/** Null for a class of the standard library, whose stub is no guide to run time, and for one that is partly unknown. */
export function outlineOf(subject: Subject): Outline | null {
  const cls = classOf(subject);
  if (!cls || cls.knownAs || cls.is(ClassFlag.UnknownBase | ClassFlag.UnknownMetaclass)) return null;
  const metaclass = metaclassOf(cls).cls;
  const mro = cls.mro.map((entry) => entry.cls);
  return {
    steps: subject.kind === "class" ? creation(cls, metaclass) : construction(cls, metaclass),
    hierarchy: {
      metaclass: metaclass.name,
      mro: mro.map(({ name }) => name),
      bases: mro.map(({ header }) => header.bases.map((base) => mro.indexOf(base.cls)).filter((index) => index >= 0)),
    },
    notes: [NOTE],
  };
}

function classOf({ kind, node, scope, operands }: Subject): ClassInfo | null {
  if (node.kind === NodeKind.ClassDef) return classOfDeclaration(scope.file.declarations[node.name.declaration]);
  const callee = kind === "call" ? staticType(operands[0], scope) : null;
  return callee?.kind === TypeKind.Class && callee.instance.kind === TypeKind.Instance ? callee.instance.cls : null;
}

function creation(cls: ClassInfo, metaclass: ClassInfo): ExplainedStep[] {
  const allocator = ownHook(metaclass, "__new__");
  const depth = allocator.length;
  return [
    ...ownHook(metaclass, "__prepare__"),
    ...allocator,
    ...hook(metaclass.mro.find((entry) => entry.cls.knownAs === "type")?.cls ?? metaclass, "__new__", depth),
    ...hook(cls, "__init_subclass__", depth + 1, cls),
    ...hook(metaclass, "__init__", 0),
  ];
}

function construction(cls: ClassInfo, metaclass: ClassInfo): ExplainedStep[] {
  const caller = ownHook(metaclass, "__call__");
  return [...caller, ...hook(cls, "__new__", caller.length), ...hook(cls, "__init__", caller.length)];
}

/** Nothing if the metaclass leaves it to `type`. */
function ownHook(metaclass: ClassInfo, name: string): ExplainedStep[] {
  return findInClass(metaclass, name)?.owner.knownAs === "type" ? [] : hook(metaclass, name, 0);
}

function hook(cls: ClassInfo, name: string, depth: number, after: ClassInfo | null = null): ExplainedStep[] {
  const member = findInClass(cls, name, after);
  if (!member) return [];
  const { owner } = member;
  const declaration = member.declarations.at(-1);
  if (declaration && isForCheckersOnly(declaration.target, owner.module)) return hook(cls, name, depth, owner);
  // What a `dataclass_transform` promises may be done by an initialiser further along.
  const further = isImagined(member) ? hook(cls, name, depth, owner) : [];
  if (further[0]?.place) return further;
  const isInSource = declaration !== undefined && !owner.module.isStub;
  return [
    {
      name: `${owner.name}.${name}`,
      place: isInSource ? placeOf(declaration) : null,
      depth,
      args: "...",
      returns: null,
      isConditional: false,
      isFollowed: !isInSource,
      isRefused: false,
      raises: false,
    },
  ];
}
