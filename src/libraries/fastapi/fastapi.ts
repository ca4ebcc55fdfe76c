/** FastAPI: routes and dependencies. */

import type { Library, LibraryCall } from "../../inference/classes/libraries.ts";
import type { FunctionDefinition } from "../../inference/functions/functions.ts";
import type { Expression } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { contains } from "../../syntax/spans.ts";
import { TypeKind } from "../../types/type.ts";
import { reporterFor } from "../toolkit/model.ts";
import type { Written } from "../toolkit/reading.ts";
import { argumentsNamed, callOptions, textOf, typeOfValue, wordSet } from "../toolkit/reading.ts";
import { checkDependencyType, dependencyOf } from "./dependencies.ts";
import { markerIn } from "./parameters.ts";
import { checkRoute } from "./routes.ts";

const ROUTER = /^fastapi\.(?:applications\.FastAPI|routing\.APIRouter)\.(\w+)$/;
const DECORATORS = wordSet("get put post delete options head patch trace api_route websocket");

const report = reporterFor("FastAPI", "route");

export const FASTAPI: Library = {
  packages: ["fastapi"],
  decorate({ name, node, decorated, definition, context }) {
    const method = ROUTER.exec(name)?.[1] ?? "";
    if (!DECORATORS.has(method) || node.kind !== NodeKind.Call) return undefined;
    // A decorator below it may have given the function another signature.
    if (context.findings && decorated === definition.signature() && isOnlyRoutedBelow(node, definition))
      checkRoute(
        { call: { node, scope: context.scope }, definition, isSocket: method === "websocket", at: node },
        context,
      );
    return decorated;
  },
  call(call) {
    if (call.context.findings) checkCall(call);
    return undefined;
  },
};

function isOnlyRoutedBelow(node: Expression, { node: { decorators } }: FunctionDefinition): boolean {
  return decorators
    .slice(decorators.indexOf(node))
    .every(
      (one) => one.kind === NodeKind.Call && one.callee.kind === NodeKind.Attribute && DECORATORS.has(one.callee.name),
    );
}

function checkCall(libraryCall: LibraryCall): void {
  const { name, node, context } = libraryCall;
  const call = { node, scope: context.scope };
  const method = ROUTER.exec(name)?.[1];
  if (markerIn(call)?.kind === "Depends") checkDependencyType(libraryCall);
  if (method === "include_router" || name === "fastapi.routing.APIRouter")
    checkPrefix(callOptions(call).values.get("prefix"), libraryCall);
  if (method !== "add_api_route") return;
  const [, endpoint] = argumentsNamed(call, "path", "endpoint");
  const type = endpoint && typeOfValue(endpoint);
  const definition = type?.kind === TypeKind.Callable ? dependencyOf(type)?.definition : undefined;
  if (endpoint && definition) checkRoute({ call, definition, isSocket: false, at: endpoint.node }, context);
}

function checkPrefix(written: Written | undefined, { node, context }: LibraryCall): void {
  const prefix = textOf(written);
  if (written && prefix && (!prefix.startsWith("/") || prefix.endsWith("/")))
    report(
      context,
      contains(node, written.node) ? written.node : node,
      "AssertionError",
      "a prefix must start with `/`, and must not end with one",
    );
}
