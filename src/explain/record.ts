/** Runs a module with one operation watched, and records what that does. */

import { ScopeKind } from "../binding/scope.ts";
import { typeIn } from "../inference/expressions/expressions.ts";
import { INTERPRETER_HOST } from "../inference/interpreter-host.ts";
import { isExactly, libraryClass, metaclassOf, typeOf } from "../interpreter/builtins/classes.ts";
import { valueOfTarget } from "../interpreter/evaluation/definitions.ts";
import { runAlone, runModule } from "../interpreter/evaluation/entries.ts";
import { readName } from "../interpreter/evaluation/variables.ts";
import { allocate } from "../interpreter/object-model/construction.ts";
import { makeSuper } from "../interpreter/object-model/super.ts";
import { release } from "../interpreter/state/heap.ts";
import { Raised } from "../interpreter/state/raising.ts";
import { type Observer, run } from "../interpreter/state/run.ts";
import { type Skip, type Step, Trace } from "../interpreter/state/trace.ts";
import { ANYTHING, Arguments, ClassValue, Instance, isUnknown, type Value } from "../interpreter/state/values.ts";
import { describe } from "../interpreter/state/wording.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { type Expression, NodeKind } from "../syntax/nodes.ts";
import { pastVariable } from "../types/build.ts";
import type { ClassInfo } from "../types/class-info.ts";
import { type Type, TypeKind } from "../types/type.ts";
import type { Subject } from "./subjects.ts";

export interface Recording {
  readonly steps: readonly Step[];
  readonly skips: readonly Skip[];
  readonly notes: readonly string[];
  /** The class that is created, called or operated on. */
  readonly cls: ClassValue | null;
  readonly metaclass: ClassValue | null;
  /** The type of the value that came of it, if that is known. */
  readonly result: string | null;
  readonly raised: Raised | null;
}

/** The first time that it runs, or that it raises. Null if the operation cannot be reached even by itself. */
export function record(module: SourceModule, subject: Subject, prefersRaising: boolean): Recording | null {
  const { node, scope } = subject;
  let recording: Recording | null = null;
  let created: ClassValue | null = null;
  const observer: Observer = {
    watched: node,
    watchesLookup: subject.isMinor,
    created(cls) {
      if (cls.statement?.node === node) created = cls;
    },
    watch(given, perform) {
      if (run().trace || (recording && (recording.raised || !prefersRaising))) return perform(given);
      const notes: string[] = [];
      const operands = given.map((value, index) =>
        isUnknown(value) ? standIn(typeIn(scope, subject.operands[index]), notes) : value,
      );
      if (node.kind === NodeKind.Attribute) notes.push(...whereFound(operands[0], scope.mangle(node.name)));
      const trace = new Trace();
      const finish = (value: Value, raised: Raised | null): void => {
        if (recording && !raised) return;
        const [first] = operands;
        const cls = first === undefined ? created : classInvolved(first, subject);
        recording = {
          steps: trace.steps,
          skips: trace.skips,
          notes,
          cls,
          metaclass: cls && metaclassOf(cls),
          result: typeName(value),
          raised,
        };
      };
      run().trace = trace;
      try {
        const value = perform(operands);
        finish(value, null);
        return value;
      } catch (error) {
        if (error instanceof Raised) finish(ANYTHING, error);
        throw error;
      } finally {
        run().trace = null;
      }
    },
  };
  const top = runModule(module, INTERPRETER_HOST, observer);
  if (recording === null && node.kind <= NodeKind.Invalid)
    runAlone(node as Expression, scope, top, INTERPRETER_HOST, observer);
  return recording;
}

function typeName(value: Value): string | null {
  if (value instanceof ClassValue) return `type[${value.name}]`;
  const name = value === null ? "None" : typeOf(value)?.name;
  return name === undefined || name === "?" ? null : name;
}

/** A value of the static type, for an operand that the interpreter does not know. */
function standIn(type: Type, notes: string[]): Value {
  const whole = pastVariable(type);
  if (whole.kind === TypeKind.Instance && whole.payload?.is === "super")
    return makeSuper(new Arguments([classValue(whole.payload.after), standIn(whole.payload.receiver, notes)]));
  const instance = whole.kind === TypeKind.Class ? pastVariable(whole.instance) : whole;
  const cls = instance.kind === TypeKind.Instance && !instance.payload ? classValue(instance.cls) : ANYTHING;
  if (!(cls instanceof ClassValue)) return ANYTHING;
  if (!cls.stub)
    notes.push(`an operand is known only by its type, and is taken to be of \`${cls.name}\` itself and no subclass`);
  if (whole.kind === TypeKind.Class) return cls;
  const made = allocate(cls);
  release(made);
  return made;
}

/** The class that is called or operated on. */
function classInvolved(operand: Value, { kind }: Subject): ClassValue | null {
  const start = isExactly(operand, "super") ? operand.internals.start : operand;
  if (start instanceof ClassValue) return start;
  return kind === "call" ? null : typeOf(operand);
}

function classValue(cls: ClassInfo): Value {
  if (cls.standardName !== "") return libraryClass(cls);
  const binding = cls.declaration?.binding;
  const { module, frame } = run();
  if (cls.module !== module) return binding?.scope.kind === ScopeKind.Module ? valueOfTarget(binding) : ANYTHING;
  const value = readName(cls.name, frame);
  return value instanceof ClassValue && value.statement?.node === cls.node ? value : ANYTHING;
}

/** The namespaces that hold the attribute, in the order of the search. */
function whereFound(owner: Value, name: string): string[] {
  const holders = (cls: ClassValue | null): string[] =>
    (cls?.mro ?? []).flatMap((one) => {
      const entry = one.stub ? undefined : one.namespace.cells.get(name);
      return entry === undefined ? [] : `\`${one.name}\` has \`${name}\` in its namespace: ${describe(entry)}`;
    });
  const own =
    owner instanceof Instance && owner.attributes.cells.has(name)
      ? [`the instance has \`${name}\` in its \`__dict__\``]
      : [];
  return [...own, ...(owner instanceof ClassValue ? holders(owner) : []), ...holders(typeOf(owner))];
}
