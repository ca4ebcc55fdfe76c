/** Classes that CPython accepts, but whose hooks are unlikely to do what was meant. */

import { bodyScope } from "../../binding/bind.ts";
import { type Declaration, SourceKind } from "../../binding/scope.ts";
import { hasTrivialBody } from "../../datamodel/abstract.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { mentionsOf } from "../../interpreter/state/mentions.ts";
import {
  type Expression,
  type FunctionDefNode,
  NodeKind,
  ParameterKind,
  type ParameterNode,
} from "../../syntax/nodes.ts";
import { ClassFlag, type ClassInfo, type Member } from "../../types/class-info.ts";
import { type Type, TypeKind } from "../../types/type.ts";
import { membersOf } from "../../types/unions.ts";
import { placeOf, type Reporter } from "../reporter.ts";

interface Method {
  readonly member: Member;
  readonly declaration: Declaration;
  readonly node: FunctionDefNode;
}

/** Only one that is written in source, once, and that no decorator can have changed. */
function methodOf(member: Member | undefined): Method | null {
  const [declaration, another] = member?.declarations ?? [];
  if (!member || another || member.owner.module.isStub || declaration?.source.kind !== SourceKind.Function) return null;
  const { node } = declaration.source;
  const isPlain = node.decorators.every(
    (one) => "name" in one && ["override", "classmethod", "staticmethod"].includes(one.name),
  );
  return isPlain ? { member, declaration, node } : null;
}

export function checkSuspicious(cls: ClassInfo, reporter: Reporter): void {
  const initialiser = methodOf(findInClass(cls, "__init__"));
  const allocator = methodOf(findInClass(cls, "__new__"));
  if (initialiser?.member.owner === cls) checkStoredDefaults(initialiser, reporter);
  if (cls.header.bases.length > 1)
    for (const hook of ["__init__", "__init_subclass__"]) checkSiblings(cls, hook, reporter);
  const { metaclass } = cls.header;
  const isCalledPlainly = !metaclass || findInClass(metaclass.cls, "__call__")?.owner.knownAs === "type";
  if (!initialiser || !allocator || !isCalledPlainly || cls.is(ClassFlag.UnknownMetaclass)) return;
  const own = [initialiser, allocator].find(({ member }) => member.owner === cls);
  if (own === undefined) return;
  const notes = [allocator, initialiser].map(({ member, declaration }) => [
    `\`${member.owner.name}.${member.name}\` is defined at `,
    placeOf(declaration),
  ]);
  if (neverGivesInstance(allocator, cls)) {
    const message = `\`${cls.name}.__init__\` never runs, as \`__new__\` does not return an instance of the class`;
    if (own === initialiser) reporter.report("unreachable-init", own.node.name, message, { notes: notes.slice(0, 1) });
  } else if (!haveCommonCall(allocator.node, initialiser.node))
    reporter.report(
      "new-init-mismatch",
      own.node.name,
      `no call of \`${cls.name}\` suits both its \`__new__\` and its \`__init__\``,
      { notes },
    );
}

const MUTABLE_CLASSES = new Set(["list", "dict", "set", "bytearray", "deque", "defaultdict", "OrderedDict", "Counter"]);

function isMutable(value: Expression | null): boolean {
  if (value?.kind === NodeKind.Call) return "name" in value.callee && MUTABLE_CLASSES.has(value.callee.name);
  if (value?.kind === NodeKind.Comprehension) return value.form !== "generator";
  return value?.kind === NodeKind.List || value?.kind === NodeKind.Dict || value?.kind === NodeKind.Set;
}

function checkStoredDefaults({ node, declaration }: Method, reporter: Reporter): void {
  for (const { name, defaultValue } of node.parameters) {
    if (!defaultValue || !isMutable(defaultValue)) continue;
    const scope = bodyScope(declaration);
    if (scope.bindings.get(scope.mangle(name.name))?.declarations.length !== 1) continue;
    const store = scope.execution.attributeWrites.find(({ source }) => {
      const value =
        source.kind === SourceKind.Assign || source.kind === SourceKind.Annotated ? source.node.value : null;
      return value?.kind === NodeKind.Name && value.name === name.name;
    });
    if (store === undefined) continue;
    reporter.report(
      "shared-mutable-default",
      defaultValue,
      `every instance that is not given \`${name.name}\` shares this one default`,
      {
        notes: [["it is stored at ", placeOf(store)]],
        help: "default to `None`, or store a copy",
      },
    );
  }
}

/** A subclass may replace the hook of its own base on purpose, but it knows nothing of a sibling. */
function checkSiblings(cls: ClassInfo, hook: string, reporter: Reporter): void {
  const owners = cls.mro.slice(hook === "__init__" ? 0 : 1).map((entry) => entry.cls);
  const members = owners.flatMap((owner) => owner.ownMember(hook) ?? []);
  for (const [index, member] of members.entries()) {
    const method = methodOf(member);
    const siblings = members
      .slice(index + 1)
      .flatMap((later) => (member.owner.derivesFrom(later.owner) ? [] : (methodOf(later) ?? [])));
    const victim = siblings.find(({ node }) => !hasTrivialBody(node));
    if (method === null || members.slice(index + 1).every((later) => later.owner.module.isStub)) return;
    const { read } = mentionsOf(method.node);
    // A hook that names a class of the MRO calls the others itself.
    if (owners.some(({ name }) => name !== member.owner.name && read.has(name))) return;
    if (read.has("super")) continue;
    const isInherited =
      victim &&
      cls.header.bases.some((base) => base.cls.derivesFrom(member.owner) && base.cls.derivesFrom(victim.member.owner));
    if (!victim || isInherited || !cls.node) return;
    const [first, second] = [member, victim.member].map(({ owner }) => `\`${owner.name}.${hook}\``);
    reporter.report(
      "cut-off-sibling",
      cls.node.name,
      `${second} never runs for \`${cls.name}\`, as ${first} does not call \`super()\``,
      {
        notes: [
          [
            `${first} (`,
            placeOf(method.declaration),
            `) comes before ${second} (`,
            placeOf(victim.declaration),
            ") in the MRO",
          ],
        ],
      },
    );
    return;
  }
}

function neverGivesInstance({ member, node, declaration }: Method, cls: ClassInfo): boolean {
  if (node.isAsync) return true;
  const type = member.type();
  if (node.returns && type.kind === TypeKind.Callable) {
    const isUnrelated = (one: Type): boolean =>
      one.kind === TypeKind.Instance &&
      !one.cls.is(ClassFlag.UnknownBase | ClassFlag.Protocol) &&
      !one.cls.derivesFrom(cls) &&
      !cls.derivesFrom(one.cls);
    if (membersOf(type.returnType).length > 0 && membersOf(type.returnType).every(isUnrelated)) return true;
  }
  if (member.owner !== cls || hasTrivialBody(node) || node.body.statements.at(-1)?.kind === NodeKind.Raise)
    return false;
  const isLiteral = ({ kind }: Expression): boolean => kind >= NodeKind.Number && kind <= NodeKind.Comprehension;
  return bodyScope(declaration).execution.returns.every(({ value }) => value === null || isLiteral(value));
}

/** Tries each number of positional arguments, with the keywords that either then still needs. */
function haveCommonCall(...methods: FunctionDefNode[]): boolean {
  const lists = methods.map(({ parameters }) =>
    parameters[0]?.kind <= ParameterKind.Standard ? parameters.slice(1) : parameters,
  );
  const isRequired = ({ kind, defaultValue }: ParameterNode): boolean =>
    defaultValue === null && kind !== ParameterKind.VarPositional && kind !== ParameterKind.VarKeyword;
  const unfilled = (list: readonly ParameterNode[], count: number) =>
    list.filter(({ kind }, index) => index >= count || kind > ParameterKind.Standard);
  const takes = (list: readonly ParameterNode[], count: number, keywords: readonly string[]): boolean => {
    const has = (wanted: ParameterKind): boolean => list.some(({ kind }) => kind === wanted);
    const rest = unfilled(list, count);
    if (list.length - rest.length < count && !has(ParameterKind.VarPositional)) return false;
    if (rest.some((one) => one.kind === ParameterKind.PositionalOnly && isRequired(one))) return false;
    return keywords.every((keyword) => {
      const named = list.find(
        ({ name, kind }) =>
          name.name === keyword && (kind === ParameterKind.Standard || kind === ParameterKind.KeywordOnly),
      );
      return named ? rest.includes(named) : has(ParameterKind.VarKeyword);
    });
  };
  for (let count = 0; count <= Math.max(...lists.map((list) => list.length)); count++) {
    const keywords = lists.flatMap((list) => unfilled(list, count).filter(isRequired)).map(({ name }) => name.name);
    if (lists.every((list) => takes(list, count, keywords))) return true;
  }
  return false;
}
