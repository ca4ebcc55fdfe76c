/** Attributes that no assignment to `self.name` declares, and that instances get all the same. */

import { bodyScope } from "../../binding/bind.ts";
import { isDunder, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { hasSiteAround, type Site, sitesIn } from "../../index/index.ts";
import { CALLS, NAMES, STORES } from "../../index/indexes.ts";
import { isInAnnotatedFunction } from "../../inference/expressions/item-types.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { Origin } from "../../modules/source-module.ts";
import { fileOf } from "../../query/modules.ts";
import { Construction } from "../../summaries/construction.ts";
import { Hierarchy } from "../../summaries/hierarchy.ts";
import type { Use } from "../../summaries/instances.ts";
import { MethodUses } from "../../summaries/instances.ts";
import { mayBeSetElsewhere, Suspicion } from "../../summaries/other-writers.ts";
import { isFilledByHelper, isFilledByName, isPatchedElsewhere } from "../../summaries/patches.ts";
import { effectsOf } from "../../summaries/run-time-classes.ts";
import type { Write } from "../../summaries/summary.ts";
import { type CallNode, NodeKind } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { nodesAround } from "../../syntax/walk.ts";
import { pastVariable } from "../../types/build.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import type { Finding } from "../../types/findings.ts";
import type { Type } from "../../types/type.ts";
import { TypeKind } from "../../types/type.ts";
import { membersOf, union } from "../../types/unions.ts";
import { hasOnlySlots } from "../data-model/slots.ts";

/** Leaves out the findings for what a method stores by its name or from a table, `update_wrapper` copies, or another module patches in. */
export function withoutWhatIsSupplied(findings: readonly Finding[], module: SourceModule): Finding[] {
  const supplies = new Map<ClassInfo, Supplies>();
  const isSupplied = (type: Type, name: string): boolean => {
    const cls = classInSource(type.kind === TypeKind.Class ? type.instance : type);
    if (!cls) return false;
    if (type.kind === TypeKind.Class) return cls.mro.some((entry) => isFilledByName(entry.cls));
    const ofClass = supplies.get(cls) ?? new Supplies(cls, module);
    supplies.set(cls, ofClass);
    // A slip is in one name, and a table that fills the object has several.
    const lacksAnother = (other: Finding): boolean =>
      other.kind === "no-attribute" &&
      other.name !== name &&
      classInSource(other.lacking) === cls &&
      !ofClass.has(other.name);
    return ofClass.has(name) || (ofClass.hasComputedNames() && findings.some(lacksAnother));
  };
  return findings.flatMap((finding) => {
    if (finding.kind !== "no-attribute") return finding;
    if (addsMethod(finding, module) || isSetFromOutside(finding, module)) return [];
    const members = membersOf(finding.lacking);
    const lacking = members.filter((member) => !isSupplied(member, finding.name));
    if (lacking.length === members.length) return finding;
    // What suits one member of a loose union suits the whole.
    const isLoose = finding.type.kind === TypeKind.Union && finding.type.isLoose;
    return lacking.length === 0 || isLoose ? [] : { ...finding, lacking: union(lacking) };
  });
}

/** A store that gives a class of the project something new is no slip if the package goes on to call that. */
function addsMethod({ lacking, name, at }: Finding & { kind: "no-attribute" }, module: SourceModule): boolean {
  if (lacking.kind !== TypeKind.Class || !lacking.isExact || !classInSource(lacking.instance)) return false;
  const isStore = sitesIn(STORES, fileOf(module).scope, name).some(({ item }) => item.target.end === at.end);
  return (
    isStore && hasSiteAround(CALLS, module, name, ({ item }) => item.callee.kind === NodeKind.Attribute, "project")
  );
}

/** Unannotated code gives an object a new attribute in one place, and reads it in another. */
function isSetFromOutside({ type, name, at }: Finding & { kind: "no-attribute" }, module: SourceModule): boolean {
  const cls = classInSource(type);
  const isException = type.kind === TypeKind.Instance && type.cls.derivesFromKnown("BaseException");
  const node =
    cls || isException
      ? nodesAround(at, module.tree.statements).findLast(({ kind }) => kind === NodeKind.Attribute)
      : null;
  if (node?.kind !== NodeKind.Attribute) return false;
  const file = fileOf(module);
  const scope = node.declaration < 0 ? file.flows[node.flow]?.scope : file.declarations[node.declaration].scope;
  if (!scope || isInAnnotatedFunction(scope)) return false;
  if (node.declaration < 0) {
    const isReceiver = type.kind === TypeKind.TypeVar && type.definition.form === "Self";
    return (
      !!cls &&
      (isReceiver || scope.execution.scope.kind === ScopeKind.Function) &&
      mayBeSetElsewhere(new Hierarchy(cls), name, Suspicion.High)
    );
  }
  const isRead = ({ item }: Site<SyntaxNode>): boolean => item.kind === NodeKind.Attribute && item.declaration < 0;
  const isPlainStore =
    file.declarations[node.declaration].source.kind === SourceKind.Assign && scope.kind === ScopeKind.Function;
  return isPlainStore && !(cls && hasOnlySlots(cls)) && hasSiteAround(NAMES, module, name, isRead);
}

/** For the length of one check. */
class Supplies {
  private readonly uses: MethodUses;
  private readonly answers = new Map<string, boolean>();

  constructor(
    private readonly cls: ClassInfo,
    private readonly asker: SourceModule,
  ) {
    this.uses = new MethodUses(new Hierarchy(cls).allMethods());
  }

  has(name: string): boolean {
    const answer = this.answers.get(name) ?? this.find(name);
    this.answers.set(name, answer);
    return answer;
  }

  /** A method sets attributes by computed names, or gives the object to a function that does. */
  hasComputedNames(): boolean {
    return this.uses.isOpen || isFilledByHelper(this.cls);
  }

  private find(name: string): boolean {
    const { cls, uses } = this;
    const isByName = ({ effect, placed }: Use<Write>): boolean =>
      placed.method.definition !== null && !("kind" in effect.at && effect.at.kind === NodeKind.Attribute);
    if (
      uses.of(name).writes.some(isByName) ||
      (uses.isOpen && (isKeyInClass(cls, name) || (storesComputedNames(cls) && isGivenToConstructor(cls, name))))
    )
      return true;
    if (isDunder(name) && Construction.of(new Hierarchy(cls)).writes.has(name)) return true;
    return isPatchedElsewhere(cls, name, this.asker);
  }
}

/** Whether the class or a base has a table with that key, from which a method that sets computed names may take it. */
function isKeyInClass(cls: ClassInfo, name: string): boolean {
  const isKey = ({ item, parent }: Site<SyntaxNode>): boolean =>
    parent?.kind === NodeKind.Dict &&
    item.kind === NodeKind.String &&
    item.value === name &&
    parent.entries.some(({ key }) => key === item);
  return cls.mro.some(
    ({ cls: { declaration, module } }) =>
      declaration && !module.isStub && sitesIn(NAMES, bodyScope(declaration), name).some(isKey),
  );
}

/** In any method. */
export function setsComputedNames(cls: ClassInfo): boolean {
  return new MethodUses(new Hierarchy(cls).allMethods()).isOpen;
}

/** While it is being built. */
function storesComputedNames(cls: ClassInfo): boolean {
  const { ran } = Construction.of(new Hierarchy(cls));
  return [...ran.keys()].some((method) => effectsOf(method).effects.some(({ is }) => is === "open"));
}

/** As `Token(kind="word")` gives it to a constructor that stores its keywords. */
function isGivenToConstructor(cls: ClassInfo, name: string): boolean {
  const givesIt = ({ item }: Site<CallNode>): boolean => item.args.some((one) => one.name === name);
  return hasSiteAround(CALLS, cls.module, cls.name, givesIt);
}

function classInSource(type: Type): ClassInfo | undefined {
  const instance = pastVariable(type);
  const isPlain = instance.kind === TypeKind.Instance && instance.payload === null && instance.cls.model === null;
  return isPlain && instance.cls.module.origin === Origin.Project ? instance.cls : undefined;
}
