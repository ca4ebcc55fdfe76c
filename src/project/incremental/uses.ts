/** Turns the footprint of a check into plain data: what it followed, met and looked up. */

import { type Binding, type Declaration, ScopeKind } from "../../binding/scope.ts";
import { program } from "../../inference/program.ts";
import { Origin, type SourceModule } from "../../modules/source-module.ts";
import { fileOf, moduleOf } from "../../query/modules.ts";
import { NO_STEPS, Step, type Steps } from "../../rules/steps.ts";
import { classesIn } from "../../summaries/classes-in.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { type Evaluation, type Footprint, meetings, NOWHERE } from "../../types/footprint.ts";
import { linesOf } from "../locator.ts";
import { summaryKeyOf } from "./concern.ts";
import { isTracked, keyOfBody, noteSummary } from "./facts.ts";
import type { Evaluated, Followed, Journal, Meetings, Outline, Part } from "./journal.ts";
import { keyOfDefinition } from "./outline.ts";
import { isBuiltFromBases } from "./part-kinds.ts";

class Following {
  readonly keys = new Map<string, Set<string>>();

  add({ origin, path }: SourceModule, key: string): void {
    if (origin === Origin.Project) this.keys.set(path, (this.keys.get(path) ?? new Set<string>()).add(key));
  }

  addCode(bodies: Iterable<Declaration>, values: Iterable<Binding>): this {
    for (const body of bodies) if (isTracked(body)) this.add(moduleOf(body.scope), keyOfBody(body));
    for (const { scope, name } of values) this.add(moduleOf(scope), `=${name}`);
    return this;
  }

  get list(): Followed {
    return Array.from(this.keys, ([path, keys]) => [path, [...keys]]);
  }
}

function followedBy(reader: SourceModule, { aspects, values }: Footprint): Following {
  const found = new Following().addCode(program().followedBodies, values);
  for (const method of program().followedSummaries) {
    const module = moduleOf(method.scope);
    if (module === reader || !isTracked(method)) continue;
    noteSummary(method);
    found.add(module, summaryKeyOf(keyOfBody(method)));
  }
  for (const [module, own] of aspects) for (const aspect of own) found.add(module, aspect);
  return found;
}

/** A class is checked with all that it inherits, whether or not its file names it. */
function inheritedBy(reader: SourceModule): Following {
  const found = new Following();
  for (const heir of classesIn(fileOf(reader).scope)) {
    const isBuilt = isBuiltFromBases(heir);
    for (const { cls } of heir.mro.slice(1)) {
      if (cls.declaration === null || cls.module.origin !== Origin.Project) continue;
      found.add(cls.module, `members of ${keyOfDefinition(cls.declaration)}`);
      if (isBuilt) found.add(cls.module, `all of ${outermostName(cls)}`);
    }
  }
  return found;
}

function describe({ binding, bodies, values, members }: Evaluation): Evaluated[] {
  const { origin, path } = moduleOf(binding.scope);
  if (origin !== Origin.Project) return [];
  const followed = new Following().addCode(bodies, values).list;
  return followed.length + members.size > 0
    ? [[path, binding.name, followed, Array.from(members, (name) => `.${name}`)]]
    : [];
}

/** The name at the top of its module under which the class is defined. */
function outermostName({ declaration, name }: ClassInfo): string {
  let outermost = declaration;
  for (let scope = declaration?.scope ?? null; scope !== null; scope = scope.parent)
    if (scope.kind === ScopeKind.Class || scope.kind === ScopeKind.Function) outermost = scope.declaration;
  return outermost?.binding?.name ?? name;
}

/** To meet a class is to meet all that it inherits from, and its metaclass. */
function lineageOf({ header: { mro, metaclass } }: ClassInfo): ClassInfo[] {
  const all = [...mro, ...(metaclass?.cls.mro ?? [])];
  return all.flatMap(({ cls }) => (cls.module.origin === Origin.Project ? cls : []));
}

function meetingsOf(reader: SourceModule, parts: readonly Part[], { placed, met }: Footprint): Meetings {
  const holders = new Map<number, number[]>();
  const lines = linesOf(reader);
  for (const [offset] of placed) if (offset !== NOWHERE) holders.set(lines.line(offset), []);
  parts.forEach(([, , , , first, last], position) => {
    for (let line = first; line <= last; line++) holders.get(line)?.push(position);
  });
  const direct = new Map<ClassInfo, number[]>(met.map((cls) => [cls, []]));
  for (const [offset, classes] of placed) {
    const positions = offset === NOWHERE ? [] : (holders.get(lines.line(offset)) ?? []);
    for (const cls of classes) {
      const own = direct.get(cls) ?? [];
      direct.set(cls, own);
      for (const position of positions) if (own.at(-1) !== position) own.push(position);
    }
  }
  const found = new Map<string, Map<string, Set<number>>>();
  for (const [heir, positions] of direct) {
    for (const cls of lineageOf(heir)) {
      const [{ path }, name] = [cls.module, outermostName(cls)];
      const byName = found.get(path) ?? new Map<string, Set<number>>();
      const all = byName.get(name) ?? new Set();
      found.set(path, byName.set(name, all));
      for (const position of positions) all.add(position);
    }
  }
  return Array.from(found, ([path, byName]) => [path, Array.from(byName, ([name, all]) => [name, [...all]] as const)]);
}

type OwnUses = Pick<Journal, "followed" | "meetings" | "lookups">;

/** Gathers what one check uses, step by step. Make it just before the check, and use it inside `Analyzer.run`. */
export class UsesOfCheck {
  private readonly followed = new Map<string, Map<string, Steps>>();
  private readonly lookups = new Map<string, Steps>();

  constructor(
    private readonly reader: SourceModule,
    private readonly footprint: Footprint,
  ) {
    this.forgetStep();
    footprint.placed.length = footprint.met.length = 0;
    meetings.round++;
  }

  /** What has been used since the last call was for this step. */
  endStep(step: Step): void {
    this.follow(followedBy(this.reader, this.footprint), step);
    markUsed(this.lookups, this.footprint.lookups, step);
    this.forgetStep();
  }

  ofRepeatedSteps(): OwnUses {
    return { followed: this.followed, lookups: this.lookups, meetings: meetingsOf(this.reader, [], this.footprint) };
  }

  ofWholeCheck(outline: Outline | null): OwnUses {
    const { reader, followed, lookups } = this;
    this.follow(inheritedBy(reader), Step.Types);
    this.endStep(Step.Types);
    return { followed, lookups, meetings: meetingsOf(reader, outline?.parts ?? [], this.footprint) };
  }

  private follow({ keys }: Following, step: Step): void {
    for (const [path, own] of keys) this.followed.set(path, markUsed(this.followed.get(path) ?? new Map(), own, step));
  }

  private forgetStep(): void {
    const { aspects, values, lookups } = this.footprint;
    for (const table of [program().followedBodies, program().followedSummaries, aspects, values, lookups])
      table.clear();
  }
}

function markUsed(used: Map<string, Steps>, keys: Iterable<string>, step: Step): Map<string, Steps> {
  for (const key of keys) used.set(key, (used.get(key) ?? NO_STEPS) | step);
  return used;
}

/** What the results that are kept have come to rest on since the last call. */
export function takeSharedUses(footprint: Footprint): Pick<Journal, "asked" | "sharedLookups" | "evaluated"> {
  const taken = {
    asked: footprint.asked.splice(0).map(([{ path }, name, asker]) => [path, name, asker] as const),
    sharedLookups: [...footprint.sharedLookups],
    evaluated: footprint.evaluations.splice(0).flatMap(describe),
  };
  footprint.sharedLookups.clear();
  return taken;
}
