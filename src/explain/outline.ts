/** The first hook of each kind, read from the declarations, for a class whose making is too dynamic to run. */

import { callValue } from "../datamodel/invoke.ts";
import { isImagined } from "../datamodel/lookup.ts";
import { classOfDeclaration } from "../inference/classes/classes.ts";
import { runTimeClass } from "../inference/classes/run-time-classes.ts";
import { evaluateIn } from "../inference/context.ts";
import { argumentsOf } from "../inference/expressions/call-expressions.ts";
import { infer, typeIn } from "../inference/expressions/expressions.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { isForCheckersOnly } from "../rules/declarations/inspection.ts";
import { checkParentheses } from "../rules/models/class-statements.ts";
import { placeOf, Reporter } from "../rules/reporter.ts";
import { NodeKind } from "../syntax/nodes.ts";
import { metaclassOf } from "../types/build.ts";
import { ClassFlag, type ClassInfo } from "../types/class-info.ts";
import type { Finding } from "../types/findings.ts";
import { TypeKind } from "../types/type.ts";
import { knownClass } from "../types/universe.ts";
import type { ExplainedStep, ModuleExplanation } from "./explanation.ts";
import type { Subject } from "./subjects.ts";

export type Outline = Pick<ModuleExplanation, "steps" | "hierarchy" | "notes" | "raises">;

const NOTE = "the class is built by code that is not followed, so only the first hook of each kind is shown";

/** Null for a class of the standard library, whose stub is no guide to run time, and for one that is partly unknown. */
export function outlineOf(subject: Subject, module: SourceModule): Outline | null {
  const cls = subjectClass(subject);
  if (!cls || cls.standardName || cls.is(ClassFlag.UnknownBase | ClassFlag.UnknownMetaclass)) return null;
  const metaclass = runTimeClass(metaclassOf(cls).cls);
  const mro = cls.mro.map((entry) => entry.cls);
  const reporter = new Reporter(module);
  const { node } = subject;
  const reachesMetaclass = node.kind !== NodeKind.ClassDef || checkParentheses(cls, node, reporter);
  const [refusal] = reporter.diagnostics;
  const raises = refusal
    ? { exception: "TypeError", message: refusal.message, place: { module, start: refusal.start, end: refusal.end } }
    : modelRaises(subject, cls, module);
  if (refusal && !reachesMetaclass) return { steps: [], hierarchy: null, notes: [], raises };
  const steps = subject.kind === "class" ? creation(cls, metaclass) : construction(cls, metaclass);
  return {
    // Which of the later hooks still run depends on where the exception comes from.
    steps:
      raises && subject.kind === "class"
        ? steps.slice(0, steps.findIndex(({ name }) => name.endsWith(".__new__")) + 1)
        : steps,
    hierarchy: {
      metaclass: metaclass.name,
      mro: mro.map(({ name }) => name),
      bases: mro.map(({ header }) => header.bases.map((base) => mro.indexOf(base.cls)).filter((index) => index >= 0)),
    },
    notes: [NOTE],
    raises,
  };
}

/** What the library of a model is sure to raise for the statement or the call. */
export function modelRaises({ node, scope }: Subject, cls: ClassInfo, module: SourceModule): Outline["raises"] {
  const findings: Finding[] = [];
  if (node.kind === NodeKind.Call && cls.model)
    evaluateIn(scope, (context) =>
      callValue(infer(node.callee, context), argumentsOf(node.args, context), { at: node, findings }),
    );
  const ofCall = findings.flatMap((finding) => (finding.kind === "model-fault" ? finding.fault : []));
  const ofClass =
    node.kind === NodeKind.ClassDef
      ? (cls.model?.faults() ?? []).filter(({ problem }) => problem === "definition")
      : [];
  const fault = [...ofCall, ...ofClass].find(({ raises }) => raises !== null);
  return fault?.raises
    ? { exception: fault.raises, message: fault.message, place: { module, start: fault.at.start, end: fault.at.end } }
    : null;
}

/** The class that a statement defines, or that a call constructs. */
export function subjectClass({ kind, node, scope, operands, isMinor }: Subject): ClassInfo | null {
  if (node.kind === NodeKind.ClassDef) return classOfDeclaration(scope.file.declarations[node.name.declaration]);
  const callee = kind === "call" && !isMinor ? typeIn(scope, operands[0]) : null;
  return callee?.kind === TypeKind.Class && callee.instance.kind === TypeKind.Instance ? callee.instance.cls : null;
}

function creation(cls: ClassInfo, metaclass: ClassInfo): ExplainedStep[] {
  const allocator = ownHook(metaclass, "__new__");
  const depth = allocator.length;
  return [
    ...ownHook(metaclass, "__prepare__"),
    ...allocator,
    ...hook([knownClass("type")], "__new__", depth),
    ...hook(ancestry(cls).slice(1), "__init_subclass__", depth + 1),
    ...hook(ancestry(metaclass), "__init__", 0),
  ];
}

function construction(cls: ClassInfo, metaclass: ClassInfo): ExplainedStep[] {
  const caller = ownHook(metaclass, "__call__");
  const depth = caller.length;
  const [found] = hook(ancestry(cls), "__init__", depth);
  // The library has put an initialiser of its own where the declarations show none.
  const isSupplied = found?.name === "object.__init__" && cls.model !== null;
  const supplied = { ...found, name: `${cls.name}.__init__`, isFollowed: false };
  return [...caller, ...hook(ancestry(cls), "__new__", depth), ...(found ? [isSupplied ? supplied : found] : [])];
}

/** The method that the class's declarations lead to. */
export function declaredStep(cls: ClassInfo, name: string): ExplainedStep[] {
  return hook(ancestry(cls), name, 0);
}

function ancestry(cls: ClassInfo): ClassInfo[] {
  return cls.mro.map((entry) => runTimeClass(entry.cls));
}

/** Nothing if the metaclass leaves it to `type`. */
function ownHook(metaclass: ClassInfo, name: string): ExplainedStep[] {
  return hook(ancestry(metaclass), name, 0).filter((step) => step.name !== `type.${name}`);
}

function hook(mro: readonly ClassInfo[], name: string, depth: number): ExplainedStep[] {
  const index = mro.findIndex((one) => one.ownMember(name));
  const member = mro[index]?.ownMember(name);
  if (!member) return [];
  const { owner } = member;
  const further = (): ExplainedStep[] => hook(mro.slice(index + 1), name, depth);
  const declaration = member.declarations.at(-1);
  if (declaration && isForCheckersOnly(declaration.target, owner.module)) return further();
  // What a `dataclass_transform` promises may be done by an initialiser further along.
  if (isImagined(member) && !owner.model && further()[0]?.place) return further();
  const isInSource = declaration !== undefined && !owner.module.isStub;
  return [
    {
      name: `${owner.name}.${name}`,
      place: isInSource ? placeOf(declaration) : null,
      depth,
      args: "...",
      returns: null,
      isConditional: false,
      isFollowed: owner.standardName !== "",
      isRefused: false,
      raises: false,
    },
  ];
}
