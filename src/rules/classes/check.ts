/** Checks each class of a module by itself, with no caller in sight. */

import { bodyScope } from "../../binding/bind.ts";
import type { Declaration } from "../../binding/scope.ts";
import { ScopeKind, SourceKind } from "../../binding/scope.ts";
import { hasTrivialBody } from "../../datamodel/abstract.ts";
import { evaluateIn } from "../../inference/context.ts";
import { isReachable } from "../../inference/flow/reachability.ts";
import { functionOf } from "../../inference/functions/functions.ts";
import type { FaultKind, Link, Raised } from "../../interpreter/state/raising.ts";
import type { Value } from "../../interpreter/state/values.ts";
import { BoundMethod, ClassValue, FunctionValue, Instance } from "../../interpreter/state/values.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { Origin } from "../../modules/source-module.ts";
import { fileOf } from "../../query/modules.ts";
import { classesIn } from "../../summaries/classes-in.ts";
import { finalHeirs } from "../../summaries/heirs.ts";
import { Instances } from "../../summaries/instances.ts";
import { runTimeClassOf } from "../../summaries/run-time-classes.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import type { ReportedCrash } from "../data-model/crashes.ts";
import { isForCheckersOnly } from "../declarations/inspection.ts";
import type { Reporter } from "../reporter.ts";
import type { ClassFault } from "./class-fault.ts";
import { uncopyableProxy } from "./copying.ts";
import { methodFaults } from "./definitions.ts";
import { earlyReads } from "./early-reads.ts";
import { cutOffGeneric, patternFaults } from "./patterns.ts";
import { refusedRebuilding } from "./rebuilding.ts";
import { recursionFaults } from "./recursion.ts";
import { refusedInConstructor } from "./refused-arguments.ts";
import { skippedInitialisers } from "./skipped-initialisers.ts";
import { unsetAttributes } from "./unset-attributes.ts";
import { strayVisitors } from "./visitors.ts";

export function checkClasses(module: SourceModule, crashes: readonly ReportedCrash[], reporter: Reporter): void {
  const faults = new Faults();
  for (const cls of classesIn(fileOf(module).scope)) {
    if (!cls.declaration || isForCheckersOnly(cls.declaration.target, module)) continue;
    const body = bodyScope(cls.declaration);
    for (const fault of [
      ...methodFaults(cls, body),
      ...patternFaults(cls, body),
      ...recursionFaults(cls),
      ...uncopyableProxy(cls),
      ...strayVisitors(cls, body),
    ]) {
      const { rule, definition, at = definition.target, attribute, message, details } = fault;
      if (!mayRun(definition)) continue;
      const isShownBy = ({ raised }: ReportedCrash): boolean =>
        involves(raised, definition) || (attribute !== undefined && raised.fault?.name === attribute);
      const supersededBy = crashes.find(isShownBy)?.diagnostic;
      reporter.reportUnlessKnown(rule, at, message, { ...details, supersededBy });
    }
    for (const fault of faults.toReport(cls)) {
      const supersededBy = crashes.find(({ raised }) => shows(raised, cls, fault))?.diagnostic;
      reporter.reportUnlessKnown(fault.rule, fault.at, fault.message, { ...fault.details, supersededBy });
    }
  }
}

/** Not so in a branch for another version of Python. */
function mayRun({ scope, source }: Declaration): boolean {
  if (source.kind !== SourceKind.Function || source.node.flow <= 0) return true;
  return evaluateIn(scope, (context) => isReachable(scope.file.flows[source.node.flow], context));
}

class Faults {
  private readonly byClass = new Map<ClassInfo, readonly ClassFault[]>();
  private readonly firstByCause = new Map<ClassInfo, Map<string, ClassInfo>>();

  /** A fault is reported once, in the first class that has it and is not just a base for others. */
  toReport(cls: ClassInfo): ClassFault[] {
    const isReportedIn = (other: ClassInfo, key: string): boolean => this.has(other, key) && !this.isMended(other, key);
    const own = this.of(cls).filter(
      ({ key }) => isReportedIn(cls, key) && !cls.mro.slice(1).some((entry) => isReportedIn(entry.cls, key)),
    );
    return own.filter(
      (fault, index) => own.findIndex(({ at }) => at === fault.at) === index && !this.repeatsSibling(cls, fault),
    );
  }

  /** Where an inherited `__init__` leaves the same gap in several classes of a module, the first speaks for all. */
  private repeatsSibling(cls: ClassInfo, { inheritedCause, key }: ClassFault): boolean {
    if (inheritedCause === undefined) return false;
    const first = this.firstByCause.get(inheritedCause) ?? new Map<string, ClassInfo>();
    this.firstByCause.set(inheritedCause, first.set(key, first.get(key) ?? cls));
    return first.get(key) !== cls;
  }

  private has(cls: ClassInfo, key: string): boolean {
    return this.of(cls).some((fault) => fault.key === key);
  }

  /** A mixin is judged through its subclasses, unless something builds it as it is. */
  private isMended(cls: ClassInfo, key: string): boolean {
    const isSkip = this.of(cls).some((fault) => fault.key === key && fault.key.startsWith("skipped"));
    const heirs = finalHeirs(cls);
    return heirs.some((heir) => !this.has(heir, key) && !(isSkip && bypasses(heir, cls)));
  }

  private of(cls: ClassInfo): readonly ClassFault[] {
    let faults = this.byClass.get(cls);
    if (faults === undefined) {
      faults =
        cls.module.origin === Origin.Typeshed
          ? []
          : [...attributeFaults(cls), ...refusedInConstructor(cls), ...refusedRebuilding(cls), ...cutOffGeneric(cls)];
      this.byClass.set(cls, faults);
    }
    return faults;
  }
}

/** Such a subclass says nothing of the `__init__` that it never runs. */
function bypasses(heir: ClassInfo, cls: ClassInfo): boolean {
  const own = runTimeClassOf(cls).entry("__init__");
  // One that only raises is there to be replaced.
  return (
    own?.is === "method" &&
    !(own.method.definition && hasTrivialBody(functionOf(own.method.definition).node)) &&
    Instances.of(heir)?.construction.ran.has(own.method) === false
  );
}

/** A class inside a function, whose own `__init__` takes and does nothing, stands in for its base in one known use. */
function isStandIn(cls: ClassInfo): boolean {
  const source =
    cls.declaration?.scope.kind === ScopeKind.Function && cls.ownMember("__init__")?.declarations[0]?.source;
  if (!source || source.kind !== SourceKind.Function) return false;
  return source.node.parameters.length === 1 && hasTrivialBody(source.node);
}

function attributeFaults(cls: ClassInfo): ClassFault[] {
  const instances = Instances.of(cls);
  if (instances === null || instances.construction.isRefused || isStandIn(cls)) return [];
  // One cause explains all that is missing.
  const skipped = skippedInitialisers(instances);
  if (skipped.length > 0) return skipped;
  const early = earlyReads(instances);
  return early.length > 0 ? early : unsetAttributes(instances);
}

function involves({ chain, fault }: Raised, { source }: Declaration): boolean {
  const refused = fault?.callee instanceof BoundMethod ? fault.callee.callee : fault?.callee;
  const last = fault?.kind === "endless-recursion" ? chain.at(-1)?.frame.callee : undefined;
  return [refused, last].some((callee) => callee instanceof FunctionValue && callee.node === source.node);
}

const ARGUMENT_FAULTS: readonly FaultKind[] = [
  "missing-argument",
  "too-many-arguments",
  "unexpected-keyword",
  "duplicate-argument",
];

function shows({ chain, fault }: Raised, cls: ClassInfo, { attributes, at }: ClassFault): boolean {
  const isOfClass = (value: Value | undefined): boolean => {
    const own = value instanceof Instance ? value.cls : value;
    return own instanceof ClassValue && own.mro.some(({ statement }) => statement?.node === cls.node);
  };
  if (attributes) return fault?.name !== undefined && attributes.includes(fault.name) && isOfClass(fault.subject);
  const isAboutArguments = fault !== null && ARGUMENT_FAULTS.includes(fault.kind);
  const passes = (link: Link): boolean =>
    isOfClass(link.frame.args?.positional[0]) ||
    (link.frame.module === cls.module && link.at.start <= at.start && at.end <= link.at.end);
  return isAboutArguments && chain.some(passes);
}
