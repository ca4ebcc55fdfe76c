/** A class as it is when the program runs: from its source, from the source beside its stub, or from the bundled summaries. */

import { bodyScope } from "../binding/bind.ts";
import { originalName } from "../binding/origins.ts";
import { type Declaration, SourceKind } from "../binding/scope.ts";
import { findInClass } from "../datamodel/lookup.ts";
import { runTimeDeclaration } from "../inference/classes/dynamic-classes.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { Origin } from "../modules/source-module.ts";
import { Memo, memoised } from "../query/memo.ts";
import { loader } from "../query/modules.ts";
import { allFields } from "../synthesis/dataclasses.ts";
import { GRADUAL_PARAMETERS } from "../types/build.ts";
import { ClassFlag, type ClassInfo, MemberFlag } from "../types/class-info.ts";
import { SILENT } from "../types/findings.ts";
import type { Type } from "../types/type.ts";
import { TypeKind } from "../types/type.ts";
import type { Entry, Method } from "./namespaces.ts";
import { DATA, entryIn, forCheckersOnly, isWrapped, SLOT } from "./namespaces.ts";
import type { PackedClass, PackedModule } from "./packed.ts";
import { summarise } from "./summarise.ts";
import type { Effect, Summary } from "./summary.ts";
import { ANY_ARGUMENTS, When } from "./summary.ts";

export interface RunTimeClass {
  readonly cls: ClassInfo;
  /** Null if there is no source to point at. */
  readonly declaration: Declaration | null;
  /** Only its stub is known, as for a class written in C. */
  readonly isNative: boolean;
  /** Its stub leaves out a base, so where its calls of `super()` go is not known. */
  readonly hasHiddenBases: boolean;
  entry(name: string): Entry | undefined;
  names(): readonly string[];
}

const packedModule = memoised((stub: SourceModule): PackedModule => {
  return JSON.parse(loader().standardSummaries(stub) ?? "{}");
});

export const runTimeClassOf = memoised((cls: ClassInfo): RunTimeClass => {
  const { module, qualifiedName } = cls;
  if (module.origin === Origin.Typeshed) {
    const classes = module.name === "builtins" || module.name === "typing" ? {} : packedModule(module);
    return Object.hasOwn(classes, qualifiedName) ? packedClass(cls, classes[qualifiedName]) : nativeClass(cls);
  }
  const declaration = runTimeDeclaration(cls);
  return declaration ? sourceClass(cls, declaration) : nativeClass(cls);
});

function nativeClass(cls: ClassInfo): RunTimeClass {
  return {
    cls,
    declaration: null,
    isNative: true,
    hasHiddenBases: false,
    entry: (name) => (cls.ownMember(name) ? DATA : undefined),
    names: () => [],
  };
}

function hasHiddenBases({ mro }: ClassInfo, written: readonly string[]): boolean {
  return written.some((name) => name !== "" && name !== "ABC" && !mro.some((entry) => entry.cls.name === name));
}

function packedClass(cls: ClassInfo, { bases, entries }: PackedClass): RunTimeClass {
  const unpack = (summary: Summary): Method => ({ definition: null, summary: () => summary, isWrapped: false });
  const entry = (name: string): Entry | undefined => {
    const packed = Object.hasOwn(entries, name) ? entries[name] : undefined;
    if (packed?.is === "method") return { ...packed, method: unpack(packed.method) };
    if (packed?.is !== "property") return packed;
    return {
      ...packed,
      getter: packed.getter && unpack(packed.getter),
      setter: packed.setter && unpack(packed.setter),
    };
  };
  return {
    cls,
    declaration: null,
    isNative: false,
    hasHiddenBases: hasHiddenBases(cls, bases),
    entry: remembered(entry),
    names: () => Object.keys(entries),
  };
}

export const methodOfDefinition = memoised(
  (definition: Declaration): Method => ({
    definition,
    isWrapped: isWrapped(definition),
    summary() {
      return summarise(definition);
    },
  }),
);

/** For a caller that looks at none of its nodes, and so is not concerned by an edit that leaves the effects as they are. */
export function effectsOf({
  definition,
  summary,
}: Method): Pick<Summary, "parameters" | "effects" | "probed" | "isSuspended" | "alwaysRaises"> {
  if (definition === null) return summary();
  return summarise(definition);
}

function sourceClass(cls: ClassInfo, declaration: Declaration): RunTimeClass {
  const body = bodyScope(declaration);
  const { source, scope } = declaration;
  const bases = cls.module.isStub && source.kind === SourceKind.Class ? source.node.args : [];
  const written = bases.flatMap(({ name, value }) => (name === "" ? originalName(value, scope) : []));
  return {
    cls,
    declaration,
    isNative: false,
    hasHiddenBases: hasHiddenBases(cls, written),
    entry: remembered(
      (name) =>
        entryIn(body, name, methodOfDefinition, (last) => forCheckersOnly(declaration).includes(last)) ??
        builtEntry(cls, name),
    ),
    names: () => [...body.bindings.keys()],
  };
}

/** What creating the class adds to its namespace. */
function builtEntry(cls: ClassInfo, name: string): Entry | undefined {
  const member = cls.module.isStub ? undefined : cls.ownMember(name);
  if (member === undefined) return undefined;
  if (cls.source.slots(cls)?.includes(name)) return SLOT;
  if (name === "__init__" && cls.traits.dataclass?.isStandard)
    return { is: "method", receiver: "instance", method: dataclassInitialiser(cls, member.type()) };
  return member.flags & MemberFlag.Synthesized || cls.is(ClassFlag.NamedTuple) ? DATA : undefined;
}

function dataclassInitialiser(cls: ClassInfo, signature: Type): Method {
  const place = { when: When.Always, at: SILENT.at };
  const names = allFields(cls).flatMap(({ role, name, isInInit, hasDefault }) =>
    role === "field" && (isInInit || hasDefault) ? name : [],
  );
  const effects: Effect[] = names.map((name) => ({ is: "write", name, ...place }));
  if (findInClass(cls, "__post_init__"))
    effects.push({ is: "call", via: "self", name: "__post_init__", shape: ANY_ARGUMENTS, ...place });
  const parameters = signature.kind === TypeKind.Callable ? signature.parameters : GRADUAL_PARAMETERS;
  const summary = {
    parameters,
    isSuspended: false,
    alwaysRaises: false,
    effects,
    probed: [],
    keywords: null,
  };
  return { definition: null, isWrapped: false, summary: () => summary };
}

function remembered(find: (name: string) => Entry | undefined): (name: string) => Entry | undefined {
  const known = new Memo<string, Entry | undefined>();
  return (name) => known.of(name, find);
}
