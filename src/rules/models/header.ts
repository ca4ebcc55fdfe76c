/** The bases and the metaclass of a class statement against each other, by what they are at run time. */

import { bodyScope } from "../../binding/bind.ts";
import { type Declaration, SourceKind } from "../../binding/scope.ts";
import { callsSuper } from "../../inference/classes/forwarding.ts";
import { libraryOf } from "../../inference/classes/libraries.ts";
import { ownMetaclass, runTimeBases, runTimeMro } from "../../inference/classes/run-time-classes.ts";
import { listed } from "../../interpreter/state/wording.ts";
import { memoised } from "../../query/memo.ts";
import type { CallNode, ClassDefNode } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { knownClass } from "../../types/universe.ts";
import type { Reporter } from "../reporter.ts";

const CONSEQUENCE = [["CPython raises TypeError"]];

/** Returns the metaclass, if the statement gets as far as calling it. */
export function checkHeader(cls: ClassInfo, node: ClassDefNode, reporter: Reporter): ClassInfo | null {
  const bases = runTimeBases(cls);
  const candidates = metaclassCandidates(cls);
  if (!bases || !candidates) return null;
  const { winner, rival } = contest(candidates);
  if (rival) {
    const message = `the metaclasses \`${winner.name}\` and \`${rival.name}\` conflict, as neither derives from the other`;
    const help = "give the class a metaclass that derives from both";
    reporter.report("metaclass-conflict", node.name, message, { notes: CONSEQUENCE, help });
    return null;
  }
  const isKnown = bases.every((base) => runTimeMro(base) !== null);
  if (!isKnown || runTimeMro(cls) !== null) return winner;
  if (keepsBases(winner)) {
    const message = `the bases ${listed(bases.map(({ name }) => name))} have no consistent method resolution order`;
    reporter.report("inconsistent-mro", node.name, message, {
      notes: CONSEQUENCE,
      help: "list a class before its own bases",
    });
  }
  return null;
}

/** Its own, and then that of each base. Null if one is not sure. */
function metaclassCandidates(cls: ClassInfo): ClassInfo[] | null {
  const own = ownMetaclass(cls);
  const inherited = runTimeBases(cls)?.map(metaclassAtRunTime);
  if (own === null || !inherited?.every((one) => one !== null)) return null;
  const candidates = [...(own ? [own] : []), ...inherited];
  return candidates.every((one) => runTimeMro(one)?.some(({ knownAs }) => knownAs === "type")) ? candidates : null;
}

const metaclassAtRunTime = memoised((cls: ClassInfo): ClassInfo | null => {
  // A decorator may return another class, with another metaclass.
  const candidates =
    cls.traits.hasOtherDecorator && !cls.standardName && !libraryOf(cls.module) ? null : metaclassCandidates(cls);
  const result = candidates && contest(candidates);
  return result && !result.rival ? result.winner : null;
});

function contest(candidates: readonly ClassInfo[]): { winner: ClassInfo; rival?: ClassInfo } {
  let winner = knownClass("type");
  for (const candidate of candidates) {
    if (runTimeMro(candidate)?.includes(winner)) winner = candidate;
    else if (!runTimeMro(winner)?.includes(candidate)) return { winner, rival: candidate };
  }
  return { winner };
}

/** Whether `type.__new__` gets the bases as they are written, and orders them itself. */
function keepsBases(metaclass: ClassInfo): boolean {
  return (runTimeMro(metaclass) ?? []).every((one) => {
    if (one.standardName || libraryOf(one.module)) return true;
    const allocator = one.ownMember("__new__")?.declarations.at(-1);
    return !one.ownMember("mro") && (!allocator || passesBasesOn(allocator));
  });
}

function passesBasesOn(allocator: Declaration): boolean {
  if (allocator.source.kind !== SourceKind.Function) return false;
  const body = bodyScope(allocator);
  const name = allocator.source.node.parameters[2]?.name.name ?? "";
  const calls = body.execution.calls.filter((call) => callsSuper(call, "__new__"));
  const passes = ({ args }: CallNode): boolean => args[2]?.value.kind === NodeKind.Name && args[2].value.name === name;
  return body.bindings.get(name)?.declarations.length === 1 && calls.length > 0 && calls.every(passes);
}
