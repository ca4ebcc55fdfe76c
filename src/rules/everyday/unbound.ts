/** Variables that some path leaves without a value, and the name of an `except` after its handler. */

import { FlowKind, type FlowNode } from "../../binding/flow.ts";
import { type Binding, type Declaration, ScopeKind, SourceKind } from "../../binding/scope.ts";
import type { Context } from "../../inference/context.ts";
import { reachesBack } from "../../inference/flow/reachability.ts";
import { setsByReflection, unscopedName } from "../../inference/imports.ts";
import { moduleOf } from "../../query/modules.ts";
import type { NameNode, Statement } from "../../syntax/nodes.ts";
import { contains } from "../../syntax/spans.ts";
import type { Note } from "../diagnostic.ts";
import { placeOf } from "../reporter.ts";
import { givesFirstValue } from "./first-values.ts";
import { findOpenPath } from "./paths.ts";
import { blockAround, type Survey, statementsOf } from "./survey.ts";

export class UnboundReads {
  private readonly reported = new Set<Binding>();
  /** Variables that one skipped block would have assigned share one cause. */
  private readonly blamedBlocks = new Set<readonly Statement[]>();
  /** For each variable, the last place where it was found to be bound, which ends the next search early. */
  private readonly boundAt = new Map<Binding, FlowNode>();

  constructor(private readonly survey: Survey) {}

  check(read: NameNode, context: Context): void {
    const { scope } = context;
    const binding = read.flow > 0 ? scope.lookUp(scope.mangle(read.name)) : undefined;
    if (!binding || !isTracked(binding, context) || this.reported.has(binding)) return;
    const flow = scope.file.flows[read.flow];
    const assigns = (one: FlowNode): boolean => one.key === binding.key && !unbinds(one, read);
    if (this.isPlainlyBound(binding, flow, read)) return;
    const isOrigin = (one: FlowNode): boolean =>
      one.kind === FlowKind.Start || (one.key === binding.key && unbinds(one, read));
    const rescues = binding.declarations.filter(givesFirstValue);
    const isSometimesBound = reachesBack(flow, context.silent, assigns, isOrigin);
    const handler = binding.declarations.findLast(
      ({ source }) => source.kind === SourceKind.Except && source.node.end <= read.start,
    );
    // The types follow the flow of all but a variable that is assigned once, and have reported what is never bound.
    const [only, another] = binding.declarations;
    const isPassedOver =
      !another && only.givesValue && only.target.start < read.start && !scope.execution.tested.has(binding.key);
    if (!isSometimesBound && !handler && !isPassedOver) return;
    const missed = isSometimesBound || handler ? rescues : [];
    const origin = findOpenPath({ read, context, rescues: missed, isOrigin, isBarrier: assigns });
    if (!origin) this.boundAt.set(binding, flow);
    else if (!isSuppliedOtherwise(binding, context))
      this.report(read, binding, isSometimesBound ? origin.declaration : (handler ?? null), isSometimesBound);
  }

  /** Whether an assignment stands on the straight way back, outside any branch. */
  private isPlainlyBound(binding: Binding, from: FlowNode, read: NameNode): boolean {
    const known = this.boundAt.get(binding);
    const mayBeUnbound = binding.declarations.some(
      ({ source }) => source.kind === SourceKind.Except || source.kind === SourceKind.Delete,
    );
    for (
      let flow: FlowNode | null = from;
      flow !== null;
      flow = flow.antecedent ?? (mayBeUnbound ? null : flow.bypass)
    ) {
      if (flow.key !== binding.key && (flow !== known || mayBeUnbound)) continue;
      if (unbinds(flow, read) && flow.key === binding.key) return false;
      this.boundAt.set(binding, from);
      return true;
    }
    return false;
  }

  private report(read: NameNode, binding: Binding, remover: Declaration | null, isSometimesBound: boolean): void {
    this.reported.add(binding);
    const [first] = binding.declarations;
    const block = remover ? null : blockAround(first.target, first.scope);
    if (block && block !== statementsOf(first.scope)) {
      if (this.blamedBlocks.has(block)) return;
      this.blamedBlocks.add(block);
    }
    const byHandler = remover?.source.kind === SourceKind.Except;
    const note: Note = remover
      ? [byHandler ? "it is deleted at the end of the `except` at " : "it is deleted at ", placeOf(remover)]
      : ["it is assigned at ", placeOf(first), ", and some path gets here without being assigned"];
    const message = `\`${read.name}\` ${isSometimesBound ? "may have" : "has"} no value here`;
    this.survey.reportCrash(isSometimesBound ? "possibly-unbound" : "unbound-name", "NameError", read, message, {
      notes: [note],
      help: byHandler ? "keep the exception under another name" : "give it a value on every path",
    });
  }
}

function isTracked(binding: Binding, { scope }: Context): boolean {
  const { declarations, scope: home } = binding;
  if (home.execution !== scope.execution || binding.isHidden || binding.isAssignedElsewhere) return false;
  if (home.kind !== ScopeKind.Function && home.kind !== ScopeKind.Module) return false;
  const kind = declarations[0]?.source.kind;
  if (kind === undefined || (kind === SourceKind.Parameter && declarations.length === 1)) return false;

  if (home.kind === ScopeKind.Function) return true;
  // An import that may fail is provided for by a flag, often one that another module tests.
  const isVariable = declarations.some(({ source }) => source.kind < SourceKind.Delete);
  return isVariable && !binding.name.endsWith("__");
}

function unbinds({ declaration }: FlowNode, read: NameNode): boolean {
  const source = declaration?.source;
  return source?.kind === SourceKind.Delete || (source?.kind === SourceKind.Except && !contains(source.node, read));
}

/** A builtin or a star import answers for a module's name, and a body that looks into `locals()` can tell for itself. */
function isSuppliedOtherwise({ scope, name }: Binding, context: Context): boolean {
  if (scope.execution.outerReads.has("locals") || scope.execution.outerReads.has("dir")) return true;
  if (scope.kind !== ScopeKind.Module) return false;
  return (
    scope.execution.outerReads.has("globals") ||
    unscopedName(context.scope, name) !== undefined ||
    setsByReflection(moduleOf(scope), name)
  );
}
