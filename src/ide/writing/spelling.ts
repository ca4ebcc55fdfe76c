/** Writes a type as an annotation of one module: in its names, in the target's syntax, and with the imports that it lacks. */

import { isDecoratedWith } from "../../binding/origins.ts";
import { type Binding, isImport, type Scope, ScopeKind } from "../../binding/scope.ts";
import { meaningOfExport } from "../../inference/annotations/meanings.ts";
import { enclosingClass } from "../../inference/annotations/special-forms.ts";
import { exportOf, unscopedName } from "../../inference/imports.ts";
import { Origin, type SourceModule } from "../../modules/source-module.ts";
import { fileOf, loader } from "../../query/modules.ts";
import { contains } from "../../syntax/spans.ts";
import { isNone, pastVariable } from "../../types/build.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { expand } from "../../types/substitute.ts";
import { type InstanceType, isDynamic, type Type, TypeKind, type TypeVarType } from "../../types/type.ts";
import { membersOf } from "../../types/unions.ts";
import { withoutLiterals } from "../../types/widen.ts";
import type { Importable } from "../imports/name-index.ts";
import type { ImportGraph } from "./import-graph.ts";

export interface NewImport extends Importable {
  readonly isForCheckersOnly: boolean;
}

export interface Spelling {
  readonly text: string;
  readonly imports: readonly NewImport[];
}

/** Where an annotation will stand. */
export interface Position {
  readonly scope: Scope;
  readonly offset: number;
}

/** One annotation, while it is being written. */
interface Draft extends Position {
  readonly imports: NewImport[];
  /** CPython could not evaluate it there. */
  needsQuotes: boolean;
}

const LONGEST = 60;
/** These take type arguments at run time on every target. */
const SUBSCRIPTABLE_MODULES = ["builtins", "typing", "collections", "re"];
/** Their stubs define them in `typing`. */
const ABSTRACT_COLLECTIONS = "collections.abc";

export class Speller {
  private readonly planned = new Map<string, NewImport>();

  constructor(
    private readonly module: SourceModule,
    private readonly graph: ImportGraph,
  ) {}

  /** Undefined if it has no name here, or only a long one. */
  spell(type: Type, position: Position): Spelling | undefined {
    const draft: Draft = { ...position, imports: [], needsQuotes: false };
    const text = this.text(type, draft);
    if (text === undefined || text.length > LONGEST) return undefined;
    const { postponesAnnotations, target } = position.scope.file;
    const isQuoted = draft.needsQuotes && !postponesAnnotations && target.minor < 14;
    return { text: isQuoted ? `"${text}"` : text, imports: draft.imports };
  }

  private text(whole: Type, draft: Draft): string | undefined {
    const type = withoutLiterals(expand(whole));
    if (type.kind === TypeKind.Never) return this.special("NoReturn", draft);
    if (type.kind === TypeKind.Union) return this.union(membersOf(type), draft);
    if (type.kind === TypeKind.Instance) return isNone(type) ? "None" : this.instance(type, draft);
    if (type.kind === TypeKind.Class) return this.applied(this.builtin("type", draft), [type.instance], draft);
    if (type.kind !== TypeKind.TypeVar) return undefined;
    if (type.definition.form !== "Self") return isOfClassAround(type, draft.scope) ? type.definition.name : undefined;
    return draft.scope.file.target.minor >= 11 ? this.special("Self", draft) : this.text(pastVariable(type), draft);
  }

  private union(members: readonly Type[], draft: Draft): string | undefined {
    const values = members.filter((member) => !isNone(member));
    const parts = values.map((member) => this.text(member, draft));
    if (parts.includes(undefined)) return undefined;
    const isOptional = values.length < members.length;
    const { postponesAnnotations, target } = draft.scope.file;
    if (postponesAnnotations || target.minor >= 10) {
      draft.needsQuotes ||= values.some(mayBeNoClass);
      return [...parts, ...(isOptional ? ["None"] : [])].join(" | ");
    }
    const form = this.special(parts.length === 1 ? "Optional" : "Union", draft);
    return form && `${form}[${[...parts, ...(isOptional && parts.length > 1 ? ["None"] : [])].join(", ")}]`;
  }

  private instance({ cls, args, shape, payload }: InstanceType, draft: Draft): string | undefined {
    const name = payload ? undefined : this.className(cls, draft);
    const items = shape ? shape.items : args;
    if (
      name === undefined ||
      items.every(
        (item) =>
          isDynamic(item) ||
          (item.kind === TypeKind.TypeVar && !isOfClassAround(item, draft.scope) && item.definition.form !== "Self"),
      )
    )
      return name;
    const isSubscriptable =
      cls.module.origin === Origin.Typeshed ? SUBSCRIPTABLE_MODULES.includes(cls.module.name) : !cls.module.isStub;
    draft.needsQuotes ||= !isSubscriptable;
    if (!shape || shape.variadic < 0) return this.applied(name, items, draft);
    return items.length === 1 ? this.applied(name, items, draft)?.replace(/]$/, ", ...]") : undefined;
  }

  private applied(name: string | undefined, args: readonly Type[], draft: Draft): string | undefined {
    const parts = args.map((one) => (isDynamic(one) ? this.special("Any", draft) : this.text(one, draft)));
    return name === undefined || parts.includes(undefined) ? undefined : `${name}[${parts.join(", ")}]`;
  }

  private builtin(name: string, { scope }: Draft): string | undefined {
    return scope.lookUp(name) ? undefined : name;
  }

  private special(name: string, draft: Draft): string | undefined {
    const home = loader().standard("typing");
    const isIt = (found: Binding | SourceModule): boolean => {
      const meaning = meaningOfExport(found, null);
      return meaning.is === "special" && meaning.name === name;
    };
    return this.existing(name, isIt, draft) ?? (home && this.imported(home, name, draft));
  }

  private className(cls: ClassInfo, draft: Draft): string | undefined {
    const { declaration, name, module } = cls;
    if (!declaration?.binding || isDecoratedWith(declaration, "type_check_only")) return undefined;
    const isIt = (found: Binding | SourceModule): boolean => {
      const meaning = meaningOfExport(found, null);
      return meaning.is === "class" && meaning.cls === cls;
    };
    const outer = declaration.scope.declaration?.binding;
    if (declaration.scope.kind === ScopeKind.Class && outer) {
      const meaning = meaningOfExport(outer, null);
      const prefix = meaning.is === "class" ? this.className(meaning.cls, draft) : undefined;
      return prefix && `${prefix}.${name}`;
    }
    const existing = this.existing(name, isIt, draft);
    if (existing !== undefined || declaration.scope.kind !== ScopeKind.Module) return existing;
    const home = publicHomes(module).find((one) => {
      const found = exportOf(one, name);
      return found && isIt(found);
    });
    const isOthersSecret = name.startsWith("_") && module.origin !== Origin.Project;
    // The project's code does not depend on a script or a test beside it.
    const isBeside = module.origin === Origin.Project && !isImportableFrom(this.module, module);
    return home && !isOthersSecret && !isBeside ? this.imported(home, name, draft) : undefined;
  }

  /** By its own name, by an alias, or through a module that is imported. */
  private existing(name: string, isIt: (found: Binding | SourceModule) => boolean, draft: Draft): string | undefined {
    const { scope } = draft;
    const direct = scope.lookUp(name) ?? unscopedName(scope, name);
    if (direct && isIt(direct)) {
      draft.needsQuotes ||= "scope" in direct && direct.scope.file === scope.file && !this.isBoundBefore(direct, draft);
      return name;
    }
    for (const binding of fileOf(this.module).scope.bindings.values()) {
      if (!binding.declarations.every(isImport) || scope.lookUp(binding.name) !== binding) continue;
      const meaning = meaningOfExport(binding, null);
      const member = meaning.is === "module" ? exportOf(meaning.module, name) : undefined;
      if (!isIt(member ?? binding)) continue;
      // A module of the project may be only half imported by then.
      const mayBeUnfinished = meaning.is === "module" && meaning.module.origin === Origin.Project;
      draft.needsQuotes ||= mayBeUnfinished || !this.isBoundBefore(binding, draft);
      return member ? `${binding.name}.${name}` : binding.name;
    }
    return undefined;
  }

  private isBoundBefore({ declarations: [first], scope }: Binding, { offset }: Draft): boolean {
    const bindsIt = (statement: (typeof this.module.tree.statements)[number]): boolean =>
      statement.end < offset &&
      contains(statement, first.target) &&
      !("branches" in statement || "handlers" in statement);
    return scope.kind === ScopeKind.Module && first !== undefined && this.module.tree.statements.some(bindsIt);
  }

  private imported(home: SourceModule, name: string, draft: Draft): string | undefined {
    if (draft.scope.lookUp(name) || unscopedName(draft.scope, name) !== undefined || home === this.module)
      return undefined;
    const planned = this.planned.get(name) ?? {
      module: home.name,
      name,
      isForCheckersOnly: !this.graph.admits(this.module, home),
    };
    if (planned.module !== home.name) return undefined;
    this.planned.set(name, planned);
    draft.imports.push(planned);
    draft.needsQuotes ||= planned.isForCheckersOnly;
    return name;
  }
}

/** Stubs declare some factories as classes, such as `threading.Lock`, and a function has no `|`. */
function mayBeNoClass(type: Type): boolean {
  const module = type.kind === TypeKind.Instance ? type.cls.module : undefined;
  return !!module?.isStub && (module.origin !== Origin.Typeshed || module.name.startsWith("_"));
}

function isOfClassAround({ original, definition }: TypeVarType, scope: Scope): boolean {
  return (
    definition.form === "TypeVar" &&
    !!scope.lookUp(definition.name) &&
    !!enclosingClass(scope)?.typeParameters.includes(original)
  );
}

/** The modules from which a class of this one may be imported, the most usual first. */
function publicHomes(module: SourceModule): SourceModule[] {
  if (module.origin === Origin.Project) return [module];
  const parts = module.name.split(".");
  const packages = parts.map((_, index) => parts.slice(0, index + 1).join("."));
  const isStandard = module.origin === Origin.Typeshed;
  const names = isStandard ? [ABSTRACT_COLLECTIONS, ...packages, module.name.replace(/^_/, "")] : packages;
  return names.flatMap((name) => (/(?:^|\.)_|^builtins$/.test(name) ? [] : (loader().resolve(module, 0, name) ?? [])));
}

function isImportableFrom(importer: SourceModule, module: SourceModule): boolean {
  const [top] = module.name.split(".");
  const isRelated =
    importer.name.split(".")[0] === top ||
    !(importer.isPackage || importer.name.includes(".")) ||
    fileOf(importer).scope.bindings.has(top) ||
    importer.tree.statements.some((node) => "path" in node && node.path[0]?.name === top);
  return isRelated && loader().resolve(importer, 0, module.name) === module;
}
