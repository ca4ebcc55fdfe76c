/** What the methods of a class can leave in an attribute, and so what any other code may find there. */

import { bodyScope } from "../binding/bind.ts";
import type { Scope } from "../binding/scope.ts";
import { summaryOf } from "../bodies/summarise.ts";
import { findMember } from "../datamodel/lookup.ts";
import { NEVER, unlessTooComplex } from "../flow/conditions.ts";
import { writesTo } from "../index/attribute-writes.ts";
import { Origin } from "../modules/source-module.ts";
import { isNone } from "../types/build.ts";
import { type ClassInfo, MemberFlag } from "../types/class-info.ts";
import { isDynamic, TypeKind } from "../types/type.ts";
import { membersOf } from "../types/unions.ts";
import { evaluate } from "./evaluate.ts";
import { Analysis, Frame, type Knowledge } from "./frame.ts";
import { storesAtExit } from "./stores.ts";
import { firstStep, type Possibility } from "./values.ts";

export class AttributeStates {
  private readonly known = new Map<ClassInfo, Map<string, readonly Possibility[]>>();
  private readonly frames = new Map<Scope, Frame>();
  private isBusy = false;

  constructor(private readonly knowledge: Knowledge) {}

  /** One for each class of value that is plainly made or given as a default. The `None` of a reset wins over a first one. */
  of(cls: ClassInfo, name: string): readonly Possibility[] {
    // What one attribute is given from another is not followed, so the order of the questions does not matter.
    if (this.isBusy || cls.module.origin !== Origin.Project) return [];
    const ofClass = this.known.get(cls) ?? new Map<string, readonly Possibility[]>();
    this.known.set(cls, ofClass);
    let states = ofClass.get(name);
    if (!states) {
      this.isBusy = true;
      states = this.find(cls, name);
      this.isBusy = false;
      ofClass.set(name, states);
    }
    return states;
  }

  private find(cls: ClassInfo, name: string): Possibility[] {
    const member = findMember(cls, name);
    if (
      !member ||
      (member.flags & MemberFlag.Declared && !membersOf(member.type()).some((type) => isDynamic(type) || isNone(type)))
    )
      return [];
    const states = new Map<unknown, Possibility>();
    const methods = storingMethods(cls, name);
    // A subclass's constructor has the last word on how an instance starts.
    const initialiser = methods.find(isInitialiser);
    for (const method of [...(initialiser ? [initialiser] : []), ...methods.filter((one) => !isInitialiser(one))]) {
      for (const one of this.leftBy(method, cls, name)) {
        // Of several kinds of value, each method may know which it has.
        const isEvident =
          one.type?.kind === TypeKind.Instance &&
          (isNone(one.type) || (one.value.isMade && methods.length === 1 && method === initialiser));
        if (isEvident && (firstStep(one.trail).kind !== "declared" || !isInitialiser(method)))
          states.set(one.type.cls, one);
      }
    }
    return [...states.values()];
  }

  private leftBy(method: Scope, cls: ClassInfo, name: string): readonly Possibility[] {
    const frame = this.frames.get(method) ?? new Frame(new Analysis(this.knowledge), summaryOf(method));
    this.frames.set(method, frame);
    const { parameters, exit } = frame.summary;
    if (!exit || parameters.length === 0) return [];
    const receiver = evaluate(parameters[0], frame)[0].as(cls.mro[0]);
    const canRemain = ({ type, value, when, isIntact }: Possibility): boolean => {
      if (type === null || !(value.isMade || isNone(type))) return false;
      const { conditions } = frame;
      return conditions.and(conditions.and(frame.at(exit), when.get()), isIntact.get()) !== NEVER;
    };
    return unlessTooComplex([], () => {
      const { found } = storesAtExit(receiver, name, frame);
      // Of the kinds of value that a callee chooses among, the method may know which it gets.
      const isChosen = ({ type, value }: Possibility): boolean =>
        found.length > 1 && value.frame !== frame && !(type && isNone(type));
      return found.filter((one) => !isChosen(one) && canRemain(one));
    });
  }
}

export function isInitialiser({ declaration }: Scope): boolean {
  return declaration?.binding?.name === "__init__";
}

export function classBodiesOf(cls: ClassInfo): Scope[] {
  return cls.mro.flatMap(({ cls: { declaration, node, module } }) =>
    node && declaration && module.origin === Origin.Project && !module.isStub ? bodyScope(declaration) : [],
  );
}

function storingMethods(cls: ClassInfo, name: string): Scope[] {
  const writes = classBodiesOf(cls).flatMap((body) => writesTo(name, body) ?? []);
  const inMethods = writes.filter(
    ({ declaration, method, isOnClass }) => !isOnClass && declaration.scope.node === method,
  );
  return [...new Set(inMethods.map(({ declaration }) => declaration.scope))];
}
