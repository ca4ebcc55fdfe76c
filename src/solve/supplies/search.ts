/**
 * Follows a value of unknown type backwards, to the places in the project that supply it.
 *
 *     class Report:
 *         def __init__(self, sheet):       3. `sheet` is what some call gives
 *             self.sheet = sheet           2. the attribute is what some method stores
 *         def save(self):
 *             self.sheet.flsuh()           1. what is `self.sheet`?
 *     Report(Sheet())                      4. a `Sheet`
 *
 * It knows no conditions, and mixes all the callers of a function. So what it finds never becomes a type: it is only a witness
 * that such a value arrives.
 */

import { bodyScope } from "../../binding/bind.ts";
import { isReceiverAt } from "../../binding/receivers.ts";
import { type Scope, ScopeKind } from "../../binding/scope.ts";
import { isAskedAbout } from "../../bodies/plain-paths.ts";
import { bodyOf, summaryOf } from "../../bodies/summarise.ts";
import { ITEMS, Op, type Summary, type Term } from "../../bodies/summary.ts";
import { Argument, RigidOperand } from "../../calls/arguments.ts";
import { findAttribute, specialMethod } from "../../datamodel/attributes.ts";
import { callValue } from "../../datamodel/invoke.ts";
import { awaited, findItemType } from "../../datamodel/iteration.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { type Site, sitesAround, sitesIn } from "../../index/index.ts";
import { NAMES, STORES } from "../../index/indexes.ts";
import { type FunctionDefinition, functionOf } from "../../inference/functions/functions.ts";
import { Origin } from "../../modules/source-module.ts";
import { ArgumentKind, type CallNode, type Expression, NodeKind } from "../../syntax/nodes.ts";
import { isNone, known, tuple } from "../../types/build.ts";
import { type ClassInfo, MemberFlag } from "../../types/class-info.ts";
import { FunctionFlag, type FunctionInfo } from "../../types/definitions.ts";
import { SILENT } from "../../types/findings.ts";
import { shapeOf } from "../../types/substitute.ts";
import { ANY, isDynamic, type Type, TypeKind, UNKNOWN } from "../../types/type.ts";
import { membersOf } from "../../types/unions.ts";
import { classBodiesOf } from "../attribute-states.ts";
import { getterOf, interceptsStores, isDescriptor } from "../attributes.ts";
import { argumentFor, isFollowed } from "../calls.ts";
import type { Knowledge } from "../frame.ts";
import type { Step } from "../values.ts";
import { callsNaming, mayRun, scopeOfCall } from "./callers.ts";
import { gather, holding, isOpen, type Supplies, type Supply, suppliesOf, typeOfAll, withStep } from "./supply.ts";

/** The call from which a body's result is followed. Its parameters then have that call's arguments alone. */
interface Context {
  readonly call: Term;
  readonly definition: FunctionInfo;
  readonly callee: Type;
  readonly outer: Context | null;
}

export interface Found {
  /** `None` is left out. */
  readonly supplies: Supplies;
  /** Whether every way back has ended at a known value. */
  readonly isComplete: boolean;
}

const MAX_STEPS = 400;
const MAX_DEPTH = 24;

/** For the length of one check. */
export class SupplySearch {
  private readonly known = new Map<object, Map<string, Found>>();
  private isComplete = true;
  private depth = 0;
  private steps = 0;

  constructor(private readonly knowledge: Knowledge) {}

  of(term: Term): Found {
    this.steps = 0;
    return this.apart(() => this.follow(term));
  }

  private apart(find: () => Supplies): Found {
    const wasComplete = this.isComplete;
    this.isComplete = true;
    const found = { supplies: find(), isComplete: this.isComplete };
    this.isComplete = wasComplete;
    return found;
  }

  private follow(term: Term, context: Context | null = null): Supplies {
    const type = term.op <= Op.Await ? this.knowledge.typeOf(term.node, term.scope) : UNKNOWN;
    const declared = suppliesOf(type, { kind: "declared", term, previous: null });
    if (!isOpen(type)) return declared;
    if (this.depth === MAX_DEPTH || this.steps++ >= MAX_STEPS || isAskedAbout(term, bodyOf(term))) return this.lost();
    this.depth++;
    const found = term.op === Op.Make ? this.display(term, declared, context) : this.behind(term, context);
    this.depth--;
    return found.length > 0 || membersOf(type).some(isDynamic) ? found : declared;
  }

  private lost(): Supplies {
    this.isComplete = false;
    return [];
  }

  private settled(type: Type, trail: Step): Supplies {
    this.isComplete &&= !membersOf(type).some(isDynamic);
    return suppliesOf(type, trail);
  }

  /** What is being worked out adds nothing to itself. */
  private once(subject: object, detail: string, find: () => Supplies): Supplies {
    const known = this.known.get(subject) ?? new Map<string, Found>();
    this.known.set(subject, known);
    let found = known.get(detail);
    if (!found) {
      known.set(detail, { supplies: [], isComplete: true });
      found = this.apart(find);
      known.set(detail, found);
    }
    this.isComplete &&= found.isComplete;
    return found.supplies;
  }

  private behind(term: Term, context: Context | null): Supplies {
    const { op, parts, name, definitions } = term;
    if (op === Op.Unbound || op === Op.Nothing) return [];
    if (op === Op.Parameter) return this.parameter(term, context);
    if (op === Op.Outer) return this.outerVariable(term);
    if (op === Op.Read)
      return this.filled(
        gather(definitions, (one) => this.follow(one.term, context)),
        term,
        () => [bodyOf(term)],
      );
    if (parts.length === 0 || op === Op.Opaque || name === "async") return this.lost();
    return gather(this.follow(parts[0], context), (operand) => this.operate(term, operand, context));
  }

  private operate(term: Term, operand: Supply, context: Context | null): Supplies {
    const { type } = operand;
    const trail: Step = { kind: "read", term, previous: operand.trail, owner: type };
    const byHook = (hook: string): Supplies => this.result(term, specialMethod(type, hook) ?? UNKNOWN, trail, context);
    const itemsOf = (iterable: Type): Type => findItemType(iterable, SILENT) ?? UNKNOWN;
    switch (term.op) {
      case Op.Attribute:
        return this.attribute(type, term, trail);
      case Op.Call:
        return this.result(term, type, operand.trail.kind === "read" ? { ...operand.trail, term } : trail, context);
      case Op.Subscript:
        return byHook("__getitem__");
      case Op.Enter:
        return byHook("__enter__");
      case Op.Item:
        return gather(byHook("__iter__"), (iterator) => this.settled(itemsOf(iterator.type), trail));
      case Op.Part: {
        const shape = shapeOf(type);
        const isWhole = "items" in term.node && shape?.items.length === term.node.items.length && shape.variadic < 0;
        return this.settled(isWhole ? shape.items[Number(term.name)] : UNKNOWN, trail);
      }
      default:
        return this.settled(term.op === Op.Await ? awaited(type, SILENT) : UNKNOWN, trail);
    }
  }

  private display(term: Term, [container]: Supplies, context: Context | null): Supplies {
    const { node, parts } = term;
    if (!container) return [];
    // The entries of a dict with literal keys have nothing in common.
    if (node.kind === NodeKind.Dict && node.entries.some(({ key }) => key?.kind === NodeKind.String))
      return [{ ...container, type: known("dict", UNKNOWN, UNKNOWN) }];
    if (node.kind === NodeKind.Tuple && parts.every((part) => part.node.kind !== NodeKind.Starred))
      return [{ ...container, type: tuple(parts.map((part) => typeOfAll(this.follow(part, context)))) }];
    if (node.kind === NodeKind.Comprehension && node.form === "generator") return [container];
    const items = node.kind === NodeKind.Comprehension ? termsAt([node.value ?? node.element], bodyOf(term)) : parts;
    return [
      holding(
        container,
        gather(items, (item) => this.follow(item, context)),
      ),
    ];
  }

  /** With what the bodies put into the containers that a variable or an attribute holds. */
  private filled(found: Supplies, place: Term, bodies: () => readonly Summary[]): Supplies {
    if (place.name === "" || !found.some(({ type }) => isOpen(type))) return found;
    const adds = ({ parts: [container, , key] }: Term): boolean =>
      container?.op === place.op && container.name === place.name && key?.node.kind !== NodeKind.String;
    const stores = bodies().flatMap(({ stores }) => stores.get(ITEMS)?.filter(adds) ?? []);
    const items = gather(stores, (store) =>
      this.once(store, "", () => withStep(this.follow(store.parts[1]), "stored", store)),
    );
    return found.map((container) => holding(container, items));
  }

  private outerVariable({ scope, name }: Term): Supplies {
    const binding = scope.lookUp(scope.mangle(name));
    if (!binding || binding.scope.kind === ScopeKind.Class || binding.isAssignedElsewhere) return this.lost();
    const values: Term[] = [];
    for (let one = bodyOf(binding).variables.get(binding) ?? null; one; one = one.previous) values.push(one.term);
    return this.once(binding, "", () => gather(values, (value) => this.follow(value)));
  }

  private parameter(term: Term, context: Context | null): Supplies {
    const { declaration, enclosing } = term.scope;
    const { parameters, parameterNodes } = bodyOf(term);
    const position = parameters.indexOf(term);
    const { annotation, defaultValue } = parameterNodes[position];
    if (!declaration || !enclosing || annotation || isReceiverAt(position, declaration)) return this.lost();
    const givenBy = ({ call, definition, callee, outer }: Context): Supplies => {
      const isBound = callee.kind !== TypeKind.Callable || callee.binding === "bound";
      const given = call.op === Op.Call ? argumentFor(call, definition, position, isBound) : undefined;
      if (given) return withStep(this.follow(given, outer), "passed", term);
      const type = given === null && defaultValue ? this.knowledge.typeOf(defaultValue, enclosing) : UNKNOWN;
      return this.settled(type, { kind: "default", term, previous: null });
    };
    if (context) return givenBy(context);
    const definition = functionOf(declaration);
    if (definition.flags & FunctionFlag.AltersArguments) return this.lost();
    return this.once(term, "", () => {
      const calls = callsNaming(definition).flatMap((site) => this.callOf(definition, site) ?? []);
      return calls.length > 0 ? gather(calls, givenBy) : this.lost();
    });
  }

  private callOf(definition: FunctionDefinition, site: Site<CallNode>): Context | null {
    if (this.steps++ >= MAX_STEPS) this.lost();
    const declared =
      this.steps > MAX_STEPS ? [] : membersOf(this.knowledge.typeOf(site.item.callee, scopeOfCall(site)));
    if (!declared.some((one) => isDynamic(one) || mayRun(one, definition))) return null;
    const call = bodyOf(site).calls.find(({ node }) => node === site.item);
    const callee = call && this.follow(call.parts[0]).find(({ type }) => mayRun(type, definition))?.type;
    return call && callee ? { call, definition, callee, outer: null } : null;
  }

  private attribute(owner: Type, read: Term, trail: Step): Supplies {
    const { name } = read;
    const type = findAttribute(owner, name) ?? UNKNOWN;
    const cls = owner.kind === TypeKind.Instance && !owner.payload ? owner.cls : null;
    if (!isOpen(type) || cls?.module.origin !== Origin.Project) return this.settled(type, trail);
    if (interceptsStores(cls)) return this.lost();
    return this.once(cls, name, () => {
      const member = findInClass(cls, name);
      const inClass = member && member.flags & MemberFlag.InClassDict ? member.type() : null;
      if (inClass && membersOf(inClass).some(isDescriptor))
        return this.result(read, getterOf(inClass) ?? UNKNOWN, trail, null);
      const users = (): Summary[] => bodiesOf(classBodiesOf(cls).flatMap((body) => sitesIn(NAMES, body, name)));
      this.isComplete &&= inClass === null || isNone(inClass);
      return this.filled(this.stored(cls, name), read, users);
    });
  }

  private stored(cls: ClassInfo, name: string): Supplies {
    const own = classBodiesOf(cls).flatMap((body) => sitesIn(STORES, body, name));
    const isRelated = ({ type }: Supply): boolean =>
      type.kind === TypeKind.Instance && (type.cls.derivesFrom(cls) || cls.derivesFrom(type.cls));
    const stores = bodiesOf([...own, ...sitesAround(STORES, cls.module, name)]).flatMap(
      (body) => body.stores.get(name) ?? [],
    );
    return gather(stores, (store) =>
      store.parts.length > 0 && this.follow(store.parts[0]).some(isRelated)
        ? withStep(this.follow(store.parts[1]), "stored", store)
        : [],
    );
  }

  /** Of a call, or of the hook or the getter that another operation calls with its further parts. */
  private result(call: Term, callee: Type, trail: Step, outer: Context | null): Supplies {
    const nodes = call.node.kind === NodeKind.Call && call.op === Op.Call ? call.node.args : [];
    const resultWith = (typeOf: (part: Term) => Type): Type => {
      const args = call.parts.slice(1).map((part, index) => {
        const { kind, name } = nodes[index] ?? { kind: ArgumentKind.Positional, name: "" };
        return new Argument(kind, name, new RigidOperand(kind < ArgumentKind.Star ? typeOf(part) : UNKNOWN), part.node);
      });
      return callValue(callee, args, SILENT);
    };
    const plain = resultWith(({ node, scope }) => this.knowledge.typeOf(node, scope));
    if (!isOpen(plain) || isDynamic(callee)) return this.settled(plain, trail);
    const definition = callee.kind === TypeKind.Callable ? callee.definition : null;
    if (isFollowed(definition)) return this.returned({ call, definition, callee, outer });
    const given = new Map(call.parts.slice(1).map((part) => [part, this.follow(part, outer)]));
    // What a library hands back is mostly what it was given.
    const [first] = [...given.values()].flat().filter((one) => one.trail.kind !== "declared");
    const result = resultWith((part) => typeOfAll(given.get(part) ?? []));
    return this.settled(
      result,
      first && !trail.previous?.previous ? { ...trail, previous: first.trail, owner: first.type } : trail,
    );
  }

  private returned(context: Context): Supplies {
    const { declaration, node, flags } = context.definition;
    if (!declaration || !node || node.returns || flags & FunctionFlag.AltersOutcome) return this.lost();
    const body = summaryOf(bodyScope(declaration));
    const { yields } = body.scope.execution;
    const terms =
      yields.length > 0
        ? termsAt(
            yields.flatMap(({ value, isFrom }) => (value && !isFrom ? value : [])),
            body,
          )
        : body.returns.map(({ term }) => term);
    const values = gather(terms, (term) => withStep(this.follow(term, context), "returned", term));
    if (yields.length === 0 && !node.isAsync) return values;
    if (yields.length > 0 && node.isAsync) return this.lost();
    const type = node.isAsync ? known("types.CoroutineType", ANY, ANY, UNKNOWN) : known("typing.Iterator", UNKNOWN);
    return [holding({ type, trail: { kind: "declared", term: context.call, previous: null } }, values)];
  }
}

function bodiesOf(sites: readonly { readonly scope: Scope }[]): Summary[] {
  return [...new Set(sites.map(bodyOf))];
}

function termsAt(nodes: readonly Expression[], { terms }: Summary): Term[] {
  return terms.filter(({ op, node }) => op <= Op.Await && nodes.includes(node));
}
