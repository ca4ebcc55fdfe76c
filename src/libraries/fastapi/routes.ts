/** A route as it is declared: its path, the parameters of its function and of its dependencies, and its response. */

import { headerScope } from "../../binding/bind.ts";
import { originalName } from "../../binding/origins.ts";
import { hasSiteAround } from "../../index/index.ts";
import { CALLS } from "../../index/indexes.ts";
import { typeOf } from "../../inference/annotations/type-expressions.ts";
import type { Context } from "../../inference/context.ts";
import { variableScope } from "../../inference/declarations.ts";
import type { FunctionDefinition } from "../../inference/functions/functions.ts";
import { moduleOf } from "../../query/modules.ts";
import type { CallNode, Span } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { classOf, isNone } from "../../types/build.ts";
import type { Type } from "../../types/type.ts";
import { TypeKind, UNKNOWN } from "../../types/type.ts";
import { metadataOf } from "../pydantic/annotations.ts";
import { reporterFor } from "../toolkit/model.ts";
import type { Options, Written } from "../toolkit/reading.ts";
import {
  argumentsNamed,
  asCall,
  calledName,
  callOptions,
  givenOption,
  itemsIn,
  NO_OPTIONS,
  textOf,
  textSpan,
  typeOfValue,
} from "../toolkit/reading.ts";
import type { Dependency } from "./dependencies.ts";
import { dependencyOf } from "./dependencies.ts";
import type { Marker } from "./parameters.ts";
import { isConnection, isSupplied, markerIn, parametersOf, refusalOf, unusableClass } from "./parameters.ts";

const report = reporterFor("FastAPI", "route");

export interface Route {
  /** `app.get(...)`, or `app.add_api_route(...)`. */
  readonly call: Written<CallNode>;
  readonly definition: FunctionDefinition;
  readonly isSocket: boolean;
  /** Where to report what is wrong with a function of another module. */
  readonly at: Span;
}

const PATH_PARAMETER = /\{([A-Za-z_]\w*)(:\w+)?\}/g;

export function checkRoute(route: Route, context: Context): void {
  const { call, definition } = route;
  const { callee } = call.node;
  const router = callee.kind === NodeKind.Attribute ? asCall({ node: callee.value, scope: call.scope }) : undefined;
  const settings = /^fastapi\./.test(calledName(router)) ? callOptions(router) : { ...NO_OPTIONS, isOpen: true };
  // Another class of route may treat the function in any way.
  if (settings.values.has("route_class")) return;
  const [written] = argumentsNamed(call, "path");
  const [own, prefix] = [textOf(written), settings.values.has("prefix") ? textOf(settings.values.get("prefix")) : ""];
  const names = [...`${prefix ?? ""}${own ?? ""}`.matchAll(PATH_PARAMETER)].map(([, name]) => name);
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (written && repeated) report(context, written.node, "ValueError", `the path has \`{${repeated}}\` twice`);
  const walk = new ParameterWalk(names, context);
  walk.visit({ definition, hasReceiver: definition.owner !== null }, route.at);
  for (const options of [callOptions(call), settings]) walk.visitListed(options, call.node);
  if (!route.isSocket) checkResponse(route, context);
  if (written && own !== undefined && prefix !== undefined && !settings.isOpen)
    checkPath(written, own, names, walk, context);
}

class ParameterWalk {
  /** The names of all the parameters, and their aliases. */
  readonly taken = new Set<string>();
  /** Those that say that they are in the path. */
  readonly marked: { name: string; at: Span }[] = [];
  /** Something may read a part of the path that no parameter shows. */
  isOpen = false;
  private readonly seen = new Set<FunctionDefinition>();

  constructor(
    private readonly pathNames: readonly string[],
    private readonly context: Context,
  ) {}

  visit({ definition, hasReceiver }: Dependency, blamed: Span): void {
    if (this.seen.has(definition)) return;
    this.seen.add(definition);
    const isHere = definition.module === moduleOf(this.context.scope);
    for (const parameter of parametersOf(definition, hasReceiver)) {
      const { name, node, type } = parameter;
      const at = isHere ? node.name : blamed;
      const refusal = refusalOf(parameter, this.pathNames.includes(name));
      if (refusal)
        report(
          this.context,
          at,
          refusal.raises,
          isHere ? refusal.message : `in \`${definition.qualifiedName}\`, ${refusal.message}`,
          refusal.help ? { help: refusal.help } : {},
        );
      const marker =
        [parameter.inAnnotation, parameter.inDefault].find((one) => one?.kind === "Depends") ??
        parameter.inAnnotation ??
        parameter.inDefault;
      this.isOpen ||= parameter.isOpaque || isConnection(type) || refusal !== undefined;
      if (marker?.kind === "Depends") this.visitDependency(marker, type, at);
      else this.take(name, marker, at);
    }
  }

  private take(name: string, marker: Marker | undefined, at: Span): void {
    const options = callOptions(marker?.call);
    const alias = givenOption(options, "validation_alias") ?? givenOption(options, "alias");
    const key = alias ? textOf(alias) : name;
    this.isOpen ||= key === undefined || options.isOpen;
    this.taken.add(key ?? name);
    if (key !== undefined && marker?.kind === "Path" && !options.isOpen) this.marked.push({ name: key, at });
  }

  private visitDependency({ call }: Marker, annotated: Type, at: Span): void {
    const [given] = argumentsNamed(call, "dependency");
    const dependency = dependencyOf(given ? typeOfValue(given) : classOf(annotated));
    this.isOpen ||= dependency === undefined;
    if (dependency) this.visit(dependency, at);
  }

  visitListed(options: Options, at: Span): void {
    const listed = givenOption(options, "dependencies");
    const markers = listed ? (itemsIn(listed)?.map(markerIn) ?? [undefined]) : [];
    this.isOpen ||= options.isOpen || markers.includes(undefined);
    for (const marker of markers) if (marker) this.visitDependency(marker, UNKNOWN, at);
  }
}

function checkPath(
  written: Written,
  own: string,
  names: readonly string[],
  walk: ParameterWalk,
  context: Context,
): void {
  const module = moduleOf(context.scope);
  // Whoever includes or mounts it may add to its path, and to its dependencies.
  const isExtended = (has: (call: Written<CallNode>) => boolean): boolean =>
    ["include_router", "mount"].some((name) =>
      hasSiteAround(CALLS, module, name, ({ item: node, scope }) => has({ node, scope }), "roots"),
    );
  const strays = walk.marked.filter(
    ({ name }) => !names.includes(name) && !isExtended((call) => mayAddToPath(call, name)),
  );
  for (const { name, at } of strays)
    report(context, at, null, `the path has no \`{${name}}\``, {
      misspelt: { name, candidates: () => names },
      outcome: "FastAPI answers every request with status 422",
    });
  if (walk.isOpen || strays.length > 0) return;
  for (const { 1: name, 2: convertor, index } of own.matchAll(PATH_PARAMETER)) {
    // A route for any path often has no use for it.
    if (
      walk.taken.has(name) ||
      convertor === ":path" ||
      isExtended((call) => callOptions(call).values.has("dependencies"))
    )
      continue;
    const whole = textSpan(written.node);
    const at =
      whole === written.node ? whole : { start: whole.start + index + 1, end: whole.start + index + 1 + name.length };
    report(context, at, null, `no parameter takes \`{${name}}\``, {
      problem: "path-parameter",
      misspelt: { name, candidates: () => walk.taken },
      outcome: "FastAPI drops that part of the path, and looks for a parameter of another name in the query",
    });
  }
}

function mayAddToPath(call: Written<CallNode>, name: string): boolean {
  const prefix =
    originalName(call.node.callee, call.scope) === "mount"
      ? argumentsNamed(call, "path")[0]
      : callOptions(call).values.get("prefix");
  return prefix !== undefined && (textOf(prefix)?.includes(`{${name}`) ?? true);
}

const WITHOUT_BODY = [204, 205, 304];

function checkResponse({ call, definition, at: blamed }: Route, context: Context): void {
  const options = callOptions(call);
  const given = options.values.get("response_model");
  const { returns } = definition.node;
  const written =
    given ??
    (returns && !definition.isGenerator ? { node: returns, scope: headerScope(definition.declaration) } : undefined);
  if (!written || options.isOpen) return;
  const type = given ? typeOf(given.node, variableScope(given.scope, null)) : (definition.declaredReturn() ?? UNKNOWN);
  if (isNone(type) || type === UNKNOWN || (!given && isSupplied(type))) return;
  const at = written.scope.file === context.scope.file ? written.node : blamed;
  const unusable = metadataOf(written).isCustom ? undefined : unusableClass(type);
  const code = options.values.get("status_code");
  const status = code && typeOfValue(code);
  const number = status?.kind === TypeKind.Instance ? status.literal : undefined;
  if (unusable)
    report(context, at, "FastAPIError", `a response cannot be made from \`${unusable.name}\``, {
      help: "use a pydantic model, or pass `response_model=None`",
    });
  else if (typeof number === "number" && WITHOUT_BODY.includes(number))
    report(context, at, "AssertionError", `a response with status ${number} cannot have a body`, {
      help: "make the result `None`",
    });
}
