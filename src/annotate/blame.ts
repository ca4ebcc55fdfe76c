/** Which of the proposed annotations have brought a new finding about. */

import { bodyScope, everyExecution } from "../binding/bind.ts";
import { assignedNode, type Declaration, isDunder, type Scope, ScopeKind, SourceKind } from "../binding/scope.ts";
import { summaryOf } from "../bodies/summarise.ts";
import { Op, type Term } from "../bodies/summary.ts";
import { findMember } from "../datamodel/lookup.ts";
import { parametersOfCall, signatureOf } from "../evidence/callers.ts";
import { casesOf } from "../evidence/merge.ts";
import { overriddenBy } from "../evidence/overrides.ts";
import { spanOf } from "../ide/fixes/fixes.ts";
import type { Proposal } from "../ide/writing/proposals.ts";
import { enclosingClass } from "../inference/annotations/special-forms.ts";
import { typeIn } from "../inference/expressions/expressions.ts";
import { functionOf } from "../inference/functions/functions.ts";
import { Origin, type SourceModule } from "../modules/source-module.ts";
import type { FileDiagnostic, FileResult } from "../project/results.ts";
import { fileOf, moduleOf } from "../query/modules.ts";
import { importsOf } from "../rules/everyday/module-imports.ts";
import { classBodiesOf } from "../solve/attribute-states.ts";
import { classesIn } from "../summaries/classes-in.ts";
import { NodeKind, type Span } from "../syntax/nodes.ts";
import { contains } from "../syntax/spans.ts";
import { TypeKind } from "../types/type.ts";
import type { Draft } from "./draft.ts";

/** How far values are traced back from a finding. */
const MOST_SOURCES = 200;

/** Empty only if no finding is new. A finding whose cause is not in sight waits, as it often goes with another's. */
export function blame(
  results: readonly FileResult[],
  moduleAt: (path: string) => SourceModule,
  drafts: ReadonlyMap<string, Draft>,
): Set<Proposal> {
  const trials = results.flatMap((result) => {
    const draft = drafts.get(result.path);
    if (!draft) return [];
    const module = moduleAt(result.path);
    const suspects = new Suspects(module, draft, drafts);
    if (result.failure && !draft.before.failure) return [suspects.groupsFor(null)];
    return draft.newFindings(result, module).map((finding) => suspects.groupsFor(finding));
  });
  for (const breadth of BREADTHS) {
    const blamed = trials.flatMap((groups) => firstWithAny(groups[breadth]));
    if (blamed.length > 0) return new Set(blamed);
  }
  return new Set();
}

const BREADTHS = ["traced", "nearby", "anywhere"] as const;

/** Of suspects, the likeliest first. */
type Groups = readonly (() => readonly Proposal[])[];

function firstWithAny(groups: Groups): readonly Proposal[] {
  for (const group of groups) {
    const found = group();
    if (found.length > 0) return found;
  }
  return [];
}

class Suspects {
  constructor(
    private readonly module: SourceModule,
    private readonly draft: Draft,
    private readonly drafts: ReadonlyMap<string, Draft>,
  ) {}

  /** Without a finding, for a check that has failed. */
  groupsFor(finding: FileDiagnostic | null): Record<(typeof BREADTHS)[number], Groups> {
    const imported = (): Draft[] =>
      importsOf(this.module).flatMap(({ modules }) => modules.flatMap(({ path }) => this.drafts.get(path) ?? []));
    const anywhere = [() => [this.draft], imported, () => [...this.drafts.values()]].map(
      (some) => () => some().flatMap(({ proposals }) => proposals),
    );
    if (!finding) return { traced: [], nearby: [], anywhere };
    const at = spanOf(this.module, finding);
    const scope = this.scopeAround(at);
    const { terms } = summaryOf(scope);
    // An attribute that is missing is the fault of its owner.
    const faulty = terms.flatMap((term) => {
      if (term.node.kind === NodeKind.Attribute && term.node.nameStart === at.start) return term.parts.slice(0, 1);
      return contains(at, term.node) ? term : [];
    });
    const traced = [
      () => this.writtenAt(at),
      () => this.inheritedBy(finding, at),
      () => this.refusing(finding, at, scope),
      () => this.sourcesOf(faulty),
      () => faulty.flatMap((term) => this.protocolsOf(term)),
      () => this.sourcesOf(terms.filter(({ node }) => contains(node, at))),
    ];
    // Any annotation has a function checked more strictly, and the attributes that it sets.
    const around = (inner: Scope | null): Proposal[] => (inner?.node ? this.within(inner.node, inner) : []);
    const initialiser = enclosingClass(scope)?.ownMember("__init__")?.declarations[0];
    const nearby = [
      () => around(scope),
      () => this.sourcesOf(terms),
      () => around(initialiser?.source.kind === SourceKind.Function ? bodyScope(initialiser) : null),
      () => around(scope.enclosing),
    ];
    return { traced, nearby, anywhere };
  }

  private scopeAround(at: Span): Scope {
    const file = fileOf(this.module);
    const holds = ({ node, kind }: Scope): boolean =>
      kind !== ScopeKind.Lambda && node !== null && "body" in node && contains(node.body, at);
    return everyExecution(file).findLast(({ scope }) => holds(scope))?.scope ?? file.scope;
  }

  /** The finding is about the new text itself, or about the header of a function. */
  private writtenAt(at: Span): Proposal[] {
    const { draft } = this;
    const offset = draft.offsetBefore(at.start);
    if (draft.isInNewText(at.start)) {
      const own = draft.proposals.filter(({ edits }) => edits[0].start === offset);
      return own.length > 0 ? own : draft.proposals.filter(({ imports }) => imports.length > 0);
    }
    const definition = everyExecution(fileOf(this.module))
      .flatMap(({ definitions }) => definitions)
      .find(
        ({ source }) =>
          source.kind === SourceKind.Function && source.node.start <= at.start && at.start < source.node.body.start,
      );
    if (!definition) return [];
    const method = functionOf(definition);
    const parameter = method.node.parameters.find(({ defaultValue }) => defaultValue && contains(defaultValue, at));
    if (parameter) return this.at(parameter.name, definition.scope);
    const inHeaders = [method, ...overriddenBy(method)].map(({ declaration }) => this.inHeader(declaration));
    // A header that ends in its result is where a missing `return` is reported.
    const result = at.end === method.node.returns?.end ? this.at(method.node.name, definition.scope) : [];
    return [result, ...inHeaders].find((some) => some.length > 0) ?? [];
  }

  /** The finding is about the header of a class, and names a method that it inherits. */
  private inheritedBy({ message }: FileDiagnostic, at: Span): Proposal[] {
    const cls = classesIn(fileOf(this.module).scope).find(
      ({ node }) => node && node.start <= at.start && at.start < node.body.start,
    );
    const named = [...message.matchAll(/(\w+)`/g)].map(([, name]) => name);
    const methods = (cls?.mro ?? []).flatMap((entry) =>
      named.flatMap((name) => entry.cls.ownMember(name)?.declarations ?? []),
    );
    return methods.flatMap((one) => this.inHeader(one));
  }

  /** The parameter, the result or the container that does not take a value. */
  private refusing({ rule }: FileDiagnostic, at: Span, scope: Scope): Proposal[] {
    if (rule === "return-type") return scope.declaration ? this.at(scope.declaration.target, scope) : [];
    const store = summaryOf(scope).terms.find(
      ({ op, parts, node }) =>
        op === Op.StoreAttribute && parts.length > 0 && (contains(parts[1].node, at) || contains(node, at)),
    );
    const setters = (store ? declarationsOf(store) : []).flatMap((one) =>
      one.source.kind === SourceKind.Function
        ? one.source.node.parameters.slice(1).flatMap(({ name }) => this.at(name, one.scope))
        : [],
    );
    if (setters.length > 0) return setters;
    if (rule === "assignment-type") {
      const assigned = [...scope.bindings.values()].find(({ declarations }) =>
        declarations.some((one) => contains(assignedNode(one) ?? one.target, at)),
      );
      return (store ? declarationsOf(store) : (assigned?.declarations ?? [])).flatMap((one) =>
        this.at(one.target, one.scope),
      );
    }
    if (rule !== "argument-type") return [];
    const call = summaryOf(scope).calls.find(
      ({ node }) => node.kind === NodeKind.Call && node.args.some((one) => contains(one, at)),
    );
    if (call?.node.kind !== NodeKind.Call) return [];
    const { node } = call;
    return casesOf([typeIn(call.scope, node.callee)]).flatMap((callee) => {
      const signature = signatureOf(callee);
      const { declaration, node: header, module } = signature?.definition ?? {};
      if (module?.origin !== Origin.Project) return this.sourcesOf(call.parts.slice(0, 1));
      const argument = node.args.find((one) => contains(one, at));
      const name = signature && argument && parametersOfCall(node, signature).get(argument.value)?.name;
      const parameters = header?.parameters.filter((one) => name === undefined || one.name.name === name) ?? [];
      return declaration ? parameters.flatMap((one) => this.at(one.name, declaration.scope)) : [];
    });
  }

  /** The nearest annotations from which the values of the terms take their types. */
  private sourcesOf(first: readonly Term[]): Proposal[] {
    const terms = new Set(first);
    const found: Proposal[] = [];
    const stores: Scope[] = [];
    const follow = (declaration: Declaration): void => {
      const { source, target, scope } = declaration;
      if (moduleOf(scope).origin !== Origin.Project || scope.file.isStub) return;
      const own = this.at(target, scope);
      found.push(...own);
      if (own.length > 0) return;
      const value = assignedNode(declaration);
      if (value) stores.push(scope);
      if (source.kind === SourceKind.Function) stores.push(bodyScope(declaration));
      if (source.kind === SourceKind.Function && !source.node.returns)
        for (const { term } of summaryOf(bodyScope(declaration)).returns) terms.add(term);
      else
        for (const term of value ? summaryOf(scope.execution.scope).terms : [])
          if (term.node === value) terms.add(term);
    };
    for (const term of terms) {
      if (terms.size > first.length + MOST_SOURCES) break;
      const count = found.length;
      declarationsOf(term).forEach(follow);
      if (found.length === count)
        for (const part of [...term.parts, ...term.definitions.map((one) => one.term)]) terms.add(part);
    }
    // What a function stores or returns is taken strictly once it has any annotation.
    const headers = stores.flatMap(({ declaration }) => (declaration ? this.inHeader(declaration) : []));
    return found.length > 0 ? found : headers;
  }

  /** An object suits a protocol by its special methods. */
  private protocolsOf({ op, node, scope }: Term): readonly Proposal[] {
    const classes =
      op === Op.Call
        ? casesOf([typeIn(scope, node)]).flatMap((type) => (type.kind === TypeKind.Instance ? type.cls : []))
        : [];
    const bodies = classes.flatMap(classBodiesOf);
    const methods = bodies
      .flatMap(({ execution }) => execution.definitions)
      .filter(({ binding }) => binding?.name !== "__init__");
    const special = methods.filter(({ binding }) => isDunder(binding?.name ?? ""));
    const results = special.flatMap((one) =>
      one.source.kind === SourceKind.Function ? summaryOf(bodyScope(one)).returns : [],
    );
    return firstWithAny([
      () => special.flatMap((one) => this.inHeader(one)),
      () => this.sourcesOf(results.map(({ term }) => term)),
      () => methods.flatMap((one) => this.inHeader(one)),
    ]);
  }

  private inHeader({ source, scope }: Declaration): Proposal[] {
    return source.kind === SourceKind.Function
      ? this.within({ start: source.node.start, end: source.node.body.start }, scope)
      : [];
  }

  private at({ start }: Span, scope: Scope): Proposal[] {
    return this.within({ start, end: start }, scope);
  }

  private within({ start, end }: Span, scope: Scope): Proposal[] {
    const draft = this.drafts.get(moduleOf(scope).path);
    const [from, to] = [start, end].map((offset) => draft?.offsetBefore(offset) ?? 0);
    return draft?.proposals.filter(({ place }) => from <= place && place <= to) ?? [];
  }
}

/** Those whose annotation, or else whose value, gives the term its type. */
function declarationsOf({ op, node, name, scope, parts }: Term): readonly Declaration[] {
  if (op === Op.Attribute || op === Op.StoreAttribute) {
    const owners = parts[0] && parts[0].op <= Op.Await ? casesOf([typeIn(scope, parts[0].node)]) : [];
    const members = owners.flatMap(
      (owner) => (owner.kind === TypeKind.Instance && findMember(owner.cls, name)?.declarations) || [],
    );
    if (members.length > 0) return members;
  }
  if (op === Op.Call && node.kind === NodeKind.Call) {
    const callee = typeIn(scope, node.callee);
    return callee.kind === TypeKind.Callable && callee.definition?.declaration ? [callee.definition.declaration] : [];
  }
  const isName = op === Op.Parameter || op === Op.Outer || (op === Op.Read && name !== "");
  const declarations = (isName && scope.lookUp(scope.mangle(name))?.declarations) || [];
  // The definitions that reach a variable are terms, and only its annotation is not.
  return op === Op.Read ? declarations.filter(({ source }) => source.kind === SourceKind.Annotated) : declarations;
}
