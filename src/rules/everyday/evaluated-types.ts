/** What is fine for a type checker and fails when CPython evaluates it. */

import { headerScope } from "../../binding/bind.ts";
import { originOf } from "../../binding/origins.ts";
import type { Scope } from "../../binding/scope.ts";
import { type Binding, type Declaration, ScopeKind } from "../../binding/scope.ts";
import { isTypeCheckingFlag } from "../../binding/static-conditions.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { hasSiteAround } from "../../index/index.ts";
import { OUTSIDE_STORES, storesIn } from "../../index/stores.ts";
import { evaluatedMeaningOf } from "../../inference/annotations/meanings.ts";
import { defersAnnotations } from "../../inference/annotations/type-expressions.ts";
import { typeIn } from "../../inference/expressions/expressions.ts";
import { knownNameOf } from "../../inference/functions/decorators.ts";
import { importedModule, setsByReflection, unscopedName } from "../../inference/imports.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { Origin } from "../../modules/source-module.ts";
import { memoised } from "../../query/memo.ts";
import { fileOf, loader, moduleOf } from "../../query/modules.ts";
import { query } from "../../query/query.ts";
import type {
  ArgumentNode,
  BinaryNode,
  CallNode,
  Expression,
  ImportFromNode,
  NameNode,
  Statement,
  SubscriptNode,
} from "../../syntax/nodes.ts";
import { isNoneConstant, NodeKind } from "../../syntax/nodes.ts";
import { holds } from "../../syntax/spans.ts";
import { ClassFlag } from "../../types/class-info.ts";
import { FunctionFlag } from "../../types/definitions.ts";
import { TypeKind, UNKNOWN } from "../../types/type.ts";
import { isForCheckersOnly } from "../declarations/inspection.ts";
import { placeOf } from "../reporter.ts";
import { refusesSubscript } from "./subscriptable.ts";
import { blocksOf, type Survey } from "./survey.ts";

/** The names that a module binds only under `if TYPE_CHECKING`. */
const checkingOnlyNames = memoised((module: SourceModule): ReadonlySet<Binding> => {
  const { scope } = fileOf(module);
  const blocks = module.tree.statements.flatMap((node) =>
    node.kind === NodeKind.If && isTypeCheckingFlag(node.branches[0].test, scope) && node.branches.length === 1
      ? [node.branches[0].body]
      : [],
  );
  const isInside = ({ target }: Declaration): boolean => blocks.some((block) => holds(block, target));
  const isOnlyThere = ({ declarations, isHidden }: Binding): boolean =>
    !isHidden && declarations.every(isInside) && declarations.some(({ givesValue }) => givesValue);
  return new Set(blocks.length === 0 || module.isStub ? [] : [...scope.bindings.values()].filter(isOnlyThere));
});

/** So that an importer rests on no other name. */
const isCheckingOnly = query(
  "checking-only name",
  (module: SourceModule, name): boolean => {
    const binding = fileOf(module).scope.bindings.get(name);
    return binding !== undefined && checkingOnlyNames(module).has(binding);
  },
  { unfinished: false },
);

function isAbsentAtRunTime(binding: Binding, module: SourceModule): boolean {
  if (!checkingOnlyNames(module).has(binding) || setsByReflection(module, binding.name)) return false;
  return (
    unscopedName(binding.scope, binding.name) === undefined &&
    !hasHiddenStarImport(module) &&
    !mayBeReplaced(module) &&
    !isPlanted(binding.name, module)
  );
}

/** To break a cycle, one module may assign the name in another once both are loaded. */
function isPlanted(name: string, module: SourceModule): boolean {
  return hasSiteAround(OUTSIDE_STORES, module, name, ({ scope }) => storesIn(moduleOf(scope), name).onOthers);
}

/** A package that loads its parts on demand hands its own name to the helper that does so. */
function mayBeReplaced(module: SourceModule): boolean {
  const { scope } = fileOf(module);
  const namesModule = ({ value }: ArgumentNode): boolean => value.kind === NodeKind.Name && value.name === "__name__";
  return (
    module.isPackage &&
    scope.execution.calls.some(
      ({ callee, args }) => args.some(namesModule) && originOf(callee, scope) !== "logging.getLogger",
    )
  );
}

function hasHiddenStarImport({ tree }: SourceModule): boolean {
  const isStar = (node: Statement): boolean =>
    (node.kind === NodeKind.ImportFrom && node.isStar) || blocksOf(node).some((block) => block.some(isStar));
  return tree.statements.some((node) => blocksOf(node).some((block) => block.some(isStar)));
}

export class EvaluatedTypes {
  private readonly checkingOnly: ReadonlySet<Binding>;

  constructor(private readonly survey: Survey) {
    this.checkingOnly = checkingOnlyNames(survey.module);
  }

  checkName(node: NameNode, scope: Scope): void {
    const binding = this.checkingOnly.size > 0 && node.flow !== 0 ? scope.lookUp(node.name) : undefined;
    if (!binding || !this.checkingOnly.has(binding) || isForCheckersOnly(node, this.survey.module)) return;
    if (!isAbsentAtRunTime(binding, this.survey.module)) return;
    this.survey.reportCrash(
      "checking-only-name",
      "NameError",
      node,
      `\`${node.name}\` exists only under \`TYPE_CHECKING\`, and is used when the code runs`,
      {
        notes: [["it is bound at ", placeOf(binding.declarations[0])], ["CPython raises NameError"]],
        help: node.flow < 0 ? "quote the annotation" : "bind it outside that block",
      },
    );
  }

  /** A subscript or a `|` that stands as a value, and may spell a type. */
  checkValue(node: SubscriptNode | BinaryNode, scope: Scope): void {
    const type = this.survey.typeOf(node);
    if (type.kind === TypeKind.Class || (type.kind === TypeKind.Instance && type.payload !== null))
      this.checkType(node, scope);
  }

  /** What `cast` and `TypeVar` are given, and a subscripted class that is called, are read as types and not as values. */
  checkCall({ callee, args }: CallNode, scope: Scope): void {
    if (callee.kind === NodeKind.Subscript) this.checkType(callee, scope);
    if (!knownNameOf(this.survey.typeOf(callee)).startsWith("typing.")) return;
    for (const { value } of args) if (!this.survey.types.get(value)) this.checkType(value, scope);
  }

  checkStatement(node: Statement, scope: Scope): void {
    const evaluates = !defersAnnotations(scope);
    if (node.kind === NodeKind.ImportFrom) this.checkImport(node, scope);
    else if (node.kind === NodeKind.AnnotatedAssign) {
      if (evaluates && scope.kind !== ScopeKind.Function) this.checkType(node.annotation, scope);
      if (node.value && !this.survey.types.get(node.value)) this.checkType(node.value, scope);
    } else if (node.kind === NodeKind.ClassDef) {
      const header = headerScope(scope.file.declarations[node.name.declaration]);
      for (const { value } of node.args) this.checkType(value, header);
    } else if (node.kind === NodeKind.FunctionDef && evaluates) {
      const header = headerScope(scope.file.declarations[node.name.declaration]);
      for (const { annotation } of node.parameters) if (annotation) this.checkType(annotation, header);
      if (node.returns) this.checkType(node.returns, header);
    }
  }

  private checkImport(node: ImportFromNode, scope: Scope): void {
    const module = importedModule(node, scope);
    if (!module || module.isStub || module.isOpaque) return;
    const { bindings } = fileOf(module).scope;
    for (const { name } of bindings.has("__getattr__") ? [] : node.names) {
      const binding = bindings.get(name.name);
      if (!binding || !isCheckingOnly(module, name.name) || isForCheckersOnly(name, this.survey.module)) continue;
      if (!isAbsentAtRunTime(binding, module)) continue;
      this.survey.reportCrash(
        "checking-only-name",
        "ImportError",
        name,
        `\`${module.name}\` has \`${name.name}\` only under \`TYPE_CHECKING\``,
        {
          notes: [["it is bound at ", placeOf(binding.declarations[0])], ["CPython raises ImportError"]],
        },
      );
    }
  }

  private checkType(node: Expression, scope: Scope): void {
    switch (node.kind) {
      case NodeKind.Name:
        this.checkName(node, scope);
        break;
      case NodeKind.Attribute:
      case NodeKind.Starred:
        this.checkType(node.value, scope);
        break;
      case NodeKind.Tuple:
      case NodeKind.List:
        for (const item of node.items) this.checkType(item, scope);
        break;
      case NodeKind.Subscript:
        this.checkSubscript(node, scope);
        this.checkType(node.value, scope);
        this.checkType(node.index, scope);
        break;
      case NodeKind.Binary: {
        let first: BinaryNode = node;
        for (; first.left.kind === NodeKind.Binary; first = first.left) this.checkType(first.right, scope);
        this.checkUnion(first, node, scope);
        this.checkType(first.left, scope);
        this.checkType(first.right, scope);
      }
    }
  }

  private checkSubscript(node: SubscriptNode, scope: Scope): void {
    const { minor } = scope.file.target;
    const meaning = evaluatedMeaningOf(node.value, scope);
    if (meaning.is !== "class" || !refusesSubscript(meaning.cls.standardName, minor)) return;
    const { cls } = meaning;
    if (cls.module.origin !== Origin.Typeshed || cls.typeParameters.length === 0) return;
    // `typing` has aliases of these classes, which do take a subscript, and another module may pass on either.
    const origin = originOf(node.value, scope);
    const home = origin?.includes(".") ? origin.slice(0, origin.indexOf(".")) : "builtins";
    if (
      origin === null ||
      home.startsWith("typing") ||
      !loader().standard(home) ||
      scope.file.scope.execution.starImports.length > 0
    )
      return;
    const isRebound = node.value.kind === NodeKind.Name && scope.lookUp(node.value.name)?.isHidden;
    if (!isRebound) this.refuse(node, `\`${cls.name}\` takes no subscript on Python 3.${minor}`, scope);
  }

  private checkUnion({ left, right, operator }: BinaryNode, whole: BinaryNode, scope: Scope): void {
    const { minor } = scope.file.target;
    if (operator !== "|") return;
    // A stub may pass a class off as a function, but not as a bound method.
    const isFunctionValue = (side: Expression): boolean => {
      const type = "name" in side && evaluatedMeaningOf(side, scope).is !== "class" ? typeIn(scope, side) : UNKNOWN;
      const definition = type.kind === TypeKind.Callable ? type.definition : null;
      if (type.kind !== TypeKind.Callable || !definition || definition.flags & FunctionFlag.Wrapped) return false;
      return type.binding === "bound" || !definition.module.isStub;
    };
    if (isNoneConstant(right) && isFunctionValue(left))
      this.refuse(whole, "a function is no class, and takes no `|`", scope);
    if (minor >= 10) return;
    const isPlain = (side: Expression): boolean => {
      if (side.kind === NodeKind.Constant) return true;
      const meaning = evaluatedMeaningOf(side.kind === NodeKind.Subscript ? side.value : side, scope);
      if (meaning.is !== "class") return meaning.is === "special" || meaning.is === "typeVar" || meaning.is === "alias";
      const { metaclass } = meaning.cls.header;
      const hasHook = ["__or__", "__ror__"].some((name) => metaclass && findInClass(metaclass.cls, name));
      return !hasHook && !meaning.cls.is(ClassFlag.UnknownMetaclass | ClassFlag.Enum);
    };
    if (isPlain(left) && isPlain(right))
      this.refuse(whole, `\`|\` joins types only from Python 3.10, and the target is 3.${minor}`, scope);
  }

  private refuse(at: Expression, message: string, scope: Scope): void {
    this.survey.reportCrash("unsupported-annotation", "TypeError", at, message, {
      notes: [["it is evaluated here, and CPython raises TypeError"]],
      help: defersAnnotations(scope)
        ? "quote it"
        : "quote it, or for an annotation add `from __future__ import annotations`",
    });
  }
}
