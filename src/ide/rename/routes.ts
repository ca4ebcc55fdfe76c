/**
 * The routes by which a string can reach what is renamed. Without one, a string that spells the name is only data.
 *
 * With `getattr(job, field)` somewhere and `job` of unknown type, the `"size"` in `FIELDS = ["size"]` may name any
 * member called `size`. With `job` known to be a `Job`, the name may as well come from outside the code, which no edit
 * reaches, so renaming `Job.size` also gets a caution.
 */

import { type Declaration, ScopeKind, SourceKind } from "../../binding/scope.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { moduleOf } from "../../query/modules.ts";
import type { CallNode, Expression } from "../../syntax/nodes.ts";
import { ArgumentKind, NodeKind, ParameterKind } from "../../syntax/nodes.ts";
import { stringValue } from "../../types/build.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { isDynamic, TypeKind } from "../../types/type.ts";
import { type Entity, entitiesOf, targetEntities } from "../names/entities.ts";
import { takersOf } from "../names/keywords.ts";
import { callOf, declarationAt, mentionsOf } from "../names/mentions.ts";
import { takesAttributeName } from "../names/named-strings.ts";
import { casesOf, classesOfInstance, classesOfObject } from "../names/receivers.ts";
import { forEachSpot, isAt, type Spot, topSpots } from "../names/spots.ts";
import { standardNameOf } from "../names/standard-names.ts";
import { classIn } from "../navigation/classes.ts";
import { cellsOf } from "../workspace/cells.ts";
import type { View } from "../workspace/view.ts";
import { isForeignCallee } from "./foreign.ts";
import { whereIs } from "./proposal.ts";
import { escaped } from "./words.ts";

export interface Route {
  /** Present if the name may also come from where no edit reaches. */
  readonly caution?: string;
}

export interface Renamed {
  readonly name: string;
  readonly declarations: readonly Declaration[];
  /** The classes of which it is a member. */
  readonly owners: readonly ClassInfo[];
  has(entities: readonly Entity[]): boolean;
}

/** Each makes keys or names of all that its first argument has. */
const LISTERS = ["builtins.vars", "builtins.dir", "inspect.getmembers", "dataclasses.asdict", "dataclasses.fields"];
const LISTING_ATTRIBUTES = ["__dict__", "_asdict", "_fields", "__annotations__", "__members__"];
const GETTERS = /^_?operator\.(?:attrgetter|methodcaller)$/;
const EVALUATORS = ["builtins.eval", "builtins.exec"];

export function routesIn(view: View, renamed: Renamed): Route[] {
  const routes: Route[] = [];
  forEachSpot(topSpots(view.module), (spot) => {
    if (isAt(spot, NodeKind.Call))
      routes.push(...routesOfCall(view, spot, renamed), ...spreadRoutes(view, spot, renamed));
    if (!isAt(spot, NodeKind.Attribute)) return;
    const { name, value } = spot.node;
    if (LISTING_ATTRIBUTES.includes(name)) routes.push(...routesThrough(view, spot, value, renamed, "listed"));
    const isOwnName = name === "__name__" || name === "__qualname__";
    if (isOwnName && renamed.declarations.some(({ source }) => source.kind === SourceKind.Function)) routes.push({});
  });
  return routes;
}

function routesOfCall(view: View, call: Spot<CallNode>, renamed: Renamed): Route[] {
  const { callee, args } = call.node;
  const name = standardNameOf(callee, call.scope);
  const [first, second] = args.map(({ value }) => value);
  if (first && second && second.kind !== NodeKind.String && takesAttributeName(callee, call.scope)) {
    const isLiteral = casesOf(view.typeOf(second, call)).every((type) => stringValue(type) !== undefined);
    const pattern = patternOf(second);
    if (!new RegExp(`^${pattern}$`).test(renamed.name)) return [];
    const routes = routesThrough(view, call, first, renamed, "fetched");
    if (isLiteral) return routes.map(() => ({}));
    return pattern === ANYTHING ? routes : routes.map(() => computedAt(view, call));
  }
  if (first && LISTERS.includes(name)) return routesThrough(view, call, first, renamed, "listed");
  if (GETTERS.test(name)) return renamed.owners.length > 0 ? [{}] : [];
  const isEvaluated =
    EVALUATORS.includes(name) &&
    args.length === 1 &&
    (first.kind !== NodeKind.String || first.value.includes(renamed.name));
  const seesGlobals = name === "builtins.globals" || isEvaluated;
  const seesLocals = name === "builtins.locals" || (name === "builtins.vars" && !first) || isEvaluated;
  const isSeen = ({ scope }: Declaration) =>
    (seesLocals && scope === call.scope) || (seesGlobals && scope === call.scope.file.scope);
  if (!renamed.declarations.some(isSeen)) return [];
  // In a notebook, such calls stand in for the magics.
  return [cellsOf(view.module).length > 0 ? {} : computedAt(view, call)];
}

const computedAt = ({ module }: View, { node }: Spot): Route => ({
  caution: `it may be reached under a computed name in ${whereIs(module, node.start)}`,
});

function routesThrough(
  view: View,
  spot: Spot,
  receiver: Expression,
  renamed: Renamed,
  how: "listed" | "fetched",
): Route[] {
  const { declarations } = renamed;
  const globals = declarations.filter(({ scope, binding }) => binding && scope.kind === ScopeKind.Module);
  const owners = renamed.owners.flatMap((owner) => classIn(view, owner) ?? []);
  const isMethod = declarations.every(({ source }) => source.kind === SourceKind.Function);
  const isRelated = (cls: ClassInfo) => owners.some((owner) => owner.derivesFrom(cls) || cls.derivesFrom(owner));
  return casesOf(view.typeOf(receiver, spot)).flatMap((type) => {
    if (type.kind === TypeKind.Module)
      return globals.some(({ scope }) => isSameFile(moduleOf(scope), type.module)) ? computedAt(view, spot) : [];
    // An instance's own dict holds no methods.
    const instances = how === "listed" && isMethod ? [] : classesOfInstance(type);
    const classes = [...instances, ...classesOfObject(type)];
    const isVague =
      isDynamic(type) ||
      classes.some(({ standardName }) => standardName) ||
      (type.kind === TypeKind.Class && classes.length === 0);
    if (isVague) return owners.length + globals.length > 0 ? {} : [];
    return classes.some(isRelated) ? computedAt(view, spot) : [];
  });
}

const isSameFile = (one: SourceModule, other: SourceModule): boolean => one.path === other.path;

const ANYTHING = ".*";

/** What a computed string can be, as a regular expression: `visit_.*` for `"visit_" + kind`. */
export function patternOf(node: Expression): string {
  const filled = (template: string, field: RegExp) => template.split(field).map(escaped).join(ANYTHING);
  if (node.kind === NodeKind.String) return escaped(node.value);
  if (node.kind === NodeKind.FormattedString)
    return node.parts.map((part) => (typeof part === "string" ? escaped(part) : ANYTHING)).join("");
  if (node.kind === NodeKind.Binary && node.operator === "+") return patternOf(node.left) + patternOf(node.right);
  if (node.kind === NodeKind.Binary && node.left.kind === NodeKind.String)
    return filled(node.left.value, /%(?:\(\w+\))?\w/);
  const method = node.kind === NodeKind.Call && node.callee.kind === NodeKind.Attribute ? node.callee : undefined;
  return method?.name === "format" && method.value.kind === NodeKind.String
    ? filled(method.value.value, /\{[^}]*\}/)
    : ANYTHING;
}

/** `f(**options)` gives each key to a parameter or a field. */
function spreadRoutes(view: View, call: Spot<CallNode>, renamed: Renamed): Route[] {
  const { callee, args } = call.node;
  const spread = args.filter(({ kind }) => kind === ArgumentKind.DoubleStar).map(({ value }) => value);
  if (spread.length === 0 || args.some(({ name }) => name === renamed.name)) return [];
  // A model's constructor is said to take any member, but nobody gives it a method.
  if (renamed.declarations.every(({ source }) => source.kind === SourceKind.Function)) return [];
  const { declarations, isOpen } = takersOf(view, call, renamed.name);
  if (!renamed.has(declarations.flatMap(targetEntities))) {
    const method = isOpen && callee.kind === NodeKind.Attribute ? callee.name : undefined;
    return method !== undefined && renamed.declarations.some(({ scope }) => scope.declaration?.binding?.name === method)
      ? [{}]
      : [];
  }
  const caution = `it may be a key of what is passed with \`**\` in ${whereIs(view.module, call.node.start)}`;
  return [spread.every((value) => hasKeysInSight(value, call)) ? {} : { caution }];
}

/** A display, or the function's own `**kwargs`, whose keys its callers write. */
function hasKeysInSight(node: Expression, spot: Spot, isFollowed = false): boolean {
  if (node.kind === NodeKind.Dict) return node.entries.every(({ key }) => key?.kind === NodeKind.String);
  if (node.kind === NodeKind.Call)
    return standardNameOf(node.callee, spot.scope) === "builtins.dict" && node.args.every(({ name }) => name !== "");
  const declarations =
    node.kind === NodeKind.Name && !isFollowed ? spot.scope.lookUp(node.name)?.declarations : undefined;
  return (
    declarations?.every(({ source }) =>
      source.kind === SourceKind.Parameter
        ? source.node.kind === ParameterKind.VarKeyword
        : source.kind === SourceKind.Assign && hasKeysInSight(source.node.value, spot, true),
    ) ?? false
  );
}

/** Where a function or a class is taken as a value, and so may be called with keywords that are not traced to it. */
export function escapesIn(view: View, name: string, entities: readonly Entity[]): Route[] {
  if (!view.module.text.includes(name)) return [];
  const ids = new Set(entities.map(({ id }) => id));
  const values = mentionsOf(view.module, (one) => one.name === name && (one.is === "name" || one.is === "attribute"));
  return values.flatMap((mention): Route | [] => {
    const { node, parent, isType } = mention.spot;
    const isUse = !declarationAt(mention) && !callOf(mention) && !isType;
    if (!isUse || isAt(parent, NodeKind.ClassDef) || (isAt(parent, NodeKind.Attribute) && parent.node.value === node))
      return [];
    const named = entitiesOf(view, mention, "followed");
    if (named.length > 0 && !named.some(({ id }) => ids.has(id))) return [];
    if (named.length === 0 || !isAt(parent, NodeKind.Call) || !isForeignCallee(view, parent)) return {};
    return {
      caution: `\`${name}\` is handed to a library in ${whereIs(view.module, node.start)}, which may call it with keywords`,
    };
  });
}
