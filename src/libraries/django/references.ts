/** The keywords, strings and parts of names that Django takes for the names of fields and models. */

import { Declaration, type Scope, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { classOfDeclaration } from "../../inference/classes/classes.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { loader, moduleOf } from "../../query/modules.ts";
import { type CallNode, type Expression, type Identifier, NodeKind } from "../../syntax/nodes.ts";
import { forEachChild, type SyntaxNode } from "../../syntax/walk.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import type { LibraryReference, ReferenceReader, ReferenceSite } from "../references.ts";
import { ancestorNamed } from "../toolkit/classes.ts";
import {
  bodyOf,
  calledName,
  classNamedBy,
  decoratorsOf,
  lastPart,
  nestedClass,
  wordSet,
  writtenValue,
} from "../toolkit/reading.ts";
import {
  classBehind,
  declaredIn,
  enclosingClass,
  keywordsIn,
  nameFrom,
  partsOf,
  stringArguments,
  stringsIn,
} from "../toolkit/references.ts";
import { MODEL, modelNamed } from "./apps.ts";
import { queryNames, stepFrom } from "./lookups.ts";
import { modelServedBy } from "./managers.ts";
import { type DjangoModel, djangoModelOf } from "./model.ts";

const BY_KEYWORD = wordSet(
  "filter exclude get create update get_or_create update_or_create get_object_or_404 get_list_or_404 Q",
);
const BY_STRING =
  wordSet(`order_by values values_list only defer distinct earliest latest select_related prefetch_related
  dates datetimes F Prefetch Count Sum Avg Min Max StdDev Variance Lower Upper Length`);
const NAMING_KEYWORDS = ["fields", "update_fields", "unique_fields", "defaults", "create_defaults", "field_name"];
const RELATIONS = wordSet("ForeignKey OneToOneField ManyToManyField");
const MODEL_OPTIONS = wordSet("ordering get_latest_by unique_together order_with_respect_to indexes constraints");
/** Of the `Meta` that names a `model`, as a form's does. */
const FORM_OPTIONS = wordSet("fields exclude widgets labels help_texts error_messages field_classes read_only_fields");
const ADMIN_OPTIONS =
  wordSet(`fields exclude list_display list_display_links list_filter list_editable search_fields ordering
  readonly_fields raw_id_fields autocomplete_fields filter_horizontal filter_vertical date_hierarchy prepopulated_fields`);
/** The members that a field brings, with its name between the two groups. */
const DERIVED = [/^().+(_id)$/, /^(get_).+(_display)$/, /^(get_(?:next|previous)_by_).+()$/];

export const DJANGO_REFERENCES: ReferenceReader = {
  inCall(site, callee) {
    const { node, scope } = site;
    const made = djangoModelIn(classNamedBy({ node: node.callee, scope }));
    if (made) return keywordsIn(node).flatMap((one) => inPath(made, one));
    if (RELATIONS.has(lastPart(callee)) || (callee.startsWith("django.") && lastPart(callee) === "get_model"))
      return stringArguments(node, ["", "to", "through"]).flatMap((one) => inLabel(one, scope));
    const name = lastPart(callee).replace(/^a(?=get|create|update|earliest|latest)/, "");
    if (!callee.startsWith("django.")) return [];
    if (callee.startsWith("django.shortcuts.") && node.args.length > 0)
      return inQuery(modelOf(site, node.args[0].value), node, name, scope);
    const model = node.callee.kind === NodeKind.Attribute ? modelOf(site, node.callee.value) : null;
    return model && callee.startsWith("django.db.models.") ? inQuery(model, node, name, scope) : [];
  },

  inAttribute(site) {
    const { name, nameStart, value } = site.node;
    return DERIVED.flatMap((pattern) => {
      const [, before, after] = pattern.exec(name) ?? [];
      if (before === undefined) return [];
      const part = nameFrom(name.slice(before.length, name.length - after.length), nameStart + before.length);
      const cls = classBehind(site.typeOf(value));
      const field = cls && declaredIn(cls, name).length === 0 ? djangoModelOf(cls)?.field(part.name) : undefined;
      return field?.declaration ? { ...part, targets: [field.declaration] } : [];
    });
  },

  inClass({ node, scope }) {
    const declaration = scope.file.declarations[node.name.declaration];
    const cls = declaration && classOfDeclaration(declaration);
    if (!cls) return [];
    const [own, meta] = [djangoModelOf(cls), nestedClass(cls, "Meta")];
    if (own) return inOptions(own, meta, MODEL_OPTIONS);
    const edited = meta && djangoModelIn(classNamedBy(writtenValue(declaredIn(meta, "model")[0])));
    if (edited) {
      const hooks = [...bodyOf(cls)].flatMap(([name, { target }]) =>
        name.startsWith("clean_")
          ? inPath(edited, nameFrom(name.slice("clean_".length), target.start + "clean_".length))
          : [],
      );
      // A field that the form declares for itself goes by its own name.
      return [...inOptions(edited, meta, FORM_OPTIONS), ...hooks].map((one) => ({
        ...one,
        targets: [...declaredIn(cls, one.name), ...one.targets],
      }));
    }
    const register = decoratorsOf(declaration).find(
      ({ name }) => name === "django.contrib.admin.decorators.register",
    )?.call;
    const shown = register?.node.args[0] && djangoModelIn(classNamedBy({ node: register.node.args[0].value, scope }));
    return shown ? inOptions(shown, cls, ADMIN_OPTIONS) : [];
  },

  outsideUse: (target, { newName, isUsed }) => (isUsed("django") ? conventionFor(target, newName) : undefined),
};

const djangoModelIn = (cls: ClassInfo | undefined): DjangoModel | null => (cls ? djangoModelOf(cls) : null);

/** Of a manager, a query, an instance or the class. */
function modelOf({ typeOf }: ReferenceSite<CallNode>, node: Expression): DjangoModel | null {
  return modelServedBy(typeOf(node)) ?? djangoModelIn(classBehind(typeOf(node)));
}

function inQuery(model: DjangoModel | null, node: CallNode, name: string, scope: Scope): LibraryReference[] {
  const paths = [
    ...(BY_KEYWORD.has(name) ? keywordsIn(node).filter((one) => !NAMING_KEYWORDS.includes(one.name)) : []),
    ...stringArguments(
      node,
      BY_STRING.has(name) || name === "bulk_update" ? ["", ...NAMING_KEYWORDS] : NAMING_KEYWORDS,
    ),
  ];
  return [
    ...paths.flatMap((one) => inPath(model, one)),
    ...node.args.flatMap(({ value }) => inExpressions(model, value, scope)),
  ];
}

/** `Q(...)`, `F("...")`, aggregates, indexes and constraints. A query among them has a model of its own. */
function inExpressions(model: DjangoModel | null, node: SyntaxNode, scope: Scope): LibraryReference[] {
  if (node.kind === NodeKind.Call) {
    const name = calledName({ node, scope });
    return name.startsWith("django.db.models.") ? inQuery(model, node, lastPart(name), scope) : [];
  }
  const found: LibraryReference[] = [];
  forEachChild(node, (child) => found.push(...inExpressions(model, child, scope)));
  return found;
}

function inOptions(
  model: DjangoModel,
  holder: ClassInfo | undefined,
  options: ReadonlySet<string>,
): LibraryReference[] {
  return [...(holder ? bodyOf(holder) : [])].flatMap(([name, declaration]) => {
    const value = options.has(name) ? writtenValue(declaration) : undefined;
    if (!value) return [];
    return [
      ...stringsIn(value.node).flatMap((one) => inPath(model, one)),
      ...inExpressions(model, value.node, value.scope),
    ];
  });
}

/** `-author__name__in`, as far as its parts name fields. */
function inPath(start: DjangoModel | null, written: Identifier): LibraryReference[] {
  const sign = /^[-^=@]/.test(written.name) ? 1 : 0;
  let model = start;
  return partsOf(nameFrom(written.name.slice(sign), written.start + sign), "__").flatMap((part) => {
    const holder = model;
    if (!holder) return [];
    const step = stepFrom(holder, part.name);
    const field = typeof step === "object" ? step.field : holder.field(part.name);
    model = typeof step === "object" ? step.model : null;
    const candidates = () => queryNames(holder);
    // The far side of a relation has a name of its own.
    if (!field?.declaration || field !== holder.field(part.name))
      return { ...part, targets: field ? [] : declaredIn(holder.cls, part.name), candidates };
    return { ...nameFrom(field.name, part.start), targets: [field.declaration], candidates };
  });
}

/** `"Book"` or `"shop.Book"`. */
function inLabel(label: Identifier, scope: Scope): LibraryReference[] {
  const name = partsOf(label, ".").at(-1);
  const declaration = modelNamed(label.name, moduleOf(scope))?.declaration;
  return name && declaration ? [{ ...name, targets: [declaration] }] : [];
}

const FOUND_MODULES = /(?:^|\.)(?:models|admin|apps|(?:migrations|templatetags|management)(?:\..+)?)$/;
const FOUND_NAMES = wordSet(
  "urlpatterns app_name handler400 handler403 handler404 handler500 application register Command Migration",
);

/** What Django finds by its name, or keeps in the database under it. */
function conventionFor(target: Declaration | SourceModule, newName: string): string | undefined {
  if (!(target instanceof Declaration)) {
    const isApp = target.isPackage && loader().submodule(target, "models") !== undefined;
    const isFound = isApp || FOUND_MODULES.test(target.name) || FOUND_MODULES.test(newName);
    return isFound ? `Django finds \`${target.name}\` by its name and place` : undefined;
  }
  const { binding, scope, source } = target;
  const name = binding?.name ?? "";
  const isSetting =
    name === name.toUpperCase() && ["INSTALLED_APPS", "SECRET_KEY", "DATABASES"].some((one) => scope.bindings.has(one));
  if (scope.kind === ScopeKind.Module && (FOUND_NAMES.has(name) || isSetting))
    return `Django looks \`${name}\` up by its name`;
  const view = source.kind === SourceKind.Parameter && scope.enclosing ? enclosingClass(scope.enclosing) : undefined;
  if (view && ancestorNamed(view, "django.views.generic.base.View") && name !== "self")
    return `a URL pattern may give \`${name}\` by its name`;
  const own = source.kind === SourceKind.Class ? classOfDeclaration(target) : undefined;
  if (own && ancestorNamed(own, MODEL))
    return `Django names the table, the permissions and the reverse relations of \`${name}\` after it`;
  const cls = enclosingClass(scope);
  const app = moduleOf(scope).name.replace(/\.models(?:\..*)?$|\.[^.]*$/, "");
  const isMigrated = djangoModelIn(cls)?.field(name) && loader().resolve(moduleOf(scope), 0, `${app}.migrations`);
  return isMigrated ? `the field \`${name}\` is in the database too, so it will need a migration` : undefined;
}
