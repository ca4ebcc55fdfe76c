/** What FastAPI makes of one parameter of a route or a dependency. */

import { headerScope } from "../../binding/bind.ts";
import { deferredMeaningOf } from "../../inference/annotations/meanings.ts";
import { parseQuoted } from "../../inference/annotations/type-expressions.ts";
import { headOf } from "../../inference/classes/class-bases.ts";
import type { FunctionDefinition } from "../../inference/functions/functions.ts";
import type { CallNode, ParameterNode } from "../../syntax/nodes.ts";
import { NodeKind, takesKeyword } from "../../syntax/nodes.ts";
import { isNone } from "../../types/build.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { ClassFlag } from "../../types/class-info.ts";
import { printType } from "../../types/print.ts";
import { expand, unknownInstance } from "../../types/substitute.ts";
import type { Type } from "../../types/type.ts";
import { isDynamic, NEVER, TypeKind, UNKNOWN } from "../../types/type.ts";
import { membersOf } from "../../types/unions.ts";
import { isHarmless, metadataOf } from "../pydantic/annotations.ts";
import { BASE_MODEL } from "../pydantic/config.ts";
import { classWithoutSchema, isCollection } from "../pydantic/inputs.ts";
import { ancestorNamed, ancestorsOf, isInPackage } from "../toolkit/classes.ts";
import { applied } from "../toolkit/names.ts";
import type { Written } from "../toolkit/reading.ts";
import {
  annotatedItems,
  argumentsNamed,
  asCall,
  calledName,
  definitionName,
  isEllipsis,
  typeOfValue,
} from "../toolkit/reading.ts";

export interface Marker {
  /** `Depends`, `Query`, `Path` and so on. */
  readonly kind: string;
  readonly call: Written<CallNode>;
}

export interface RouteParameter {
  readonly name: string;
  readonly node: ParameterNode;
  readonly type: Type;
  readonly inAnnotation: Marker | undefined;
  readonly inDefault: Marker | undefined;
  /** Its annotation or its default holds something that is not followed, which may be a marker. */
  readonly isOpaque: boolean;
  /** pydantic is told how to validate it in a way that is not followed. */
  readonly isCustom: boolean;
}

export function markerIn(written: Written | undefined): Marker | undefined {
  const call = asCall(written);
  const kind = /^fastapi\.(?:param_functions|params)\.(\w+)$/.exec(calledName(call))?.[1];
  return call && kind ? { kind: kind === "Security" ? "Depends" : kind, call } : undefined;
}

export function parametersOf(definition: FunctionDefinition, hasReceiver: boolean): RouteParameter[] {
  const { declaration } = definition;
  return definition.node.parameters.slice(hasReceiver ? 1 : 0).map((node) => {
    const annotation = node.annotation && { node: node.annotation, scope: headerScope(declaration) };
    const items = annotation ? annotatedItems(annotation) : [];
    const value = node.defaultValue ? { node: node.defaultValue, scope: declaration.scope } : undefined;
    const [inAnnotation, inDefault] = [items.map(markerIn).findLast(Boolean), markerIn(value)];
    const type = definition.parameterType(node);
    const isForeign = (item: Written): boolean =>
      !markerIn(item) &&
      !/^(pydantic|annotated_types)\./.test(applied(item).name) &&
      item.node.kind !== NodeKind.String;
    const isNested = items.length > 0 && annotation !== null && !isAnnotatedAtTop(annotation);
    const isOpaque =
      items.some(isForeign) ||
      isNested ||
      (node.annotation !== null && type === UNKNOWN) ||
      (!inDefault && mayBeMarker(value)) ||
      !takesKeyword(node);
    const isCustom =
      items.some((item) => !markerIn(item) && !isHarmless(item)) ||
      (items.length === 0 && !!annotation && metadataOf(annotation).isCustom);
    return { name: node.name.name, node, type, inAnnotation, inDefault, isOpaque, isCustom };
  });
}

/** FastAPI does not look for markers inside a union. */
function isAnnotatedAtTop({ node, scope }: Written): boolean {
  const parsed = node.kind === NodeKind.String ? parseQuoted(node) : node;
  const meaning = parsed && parsed.kind !== NodeKind.Binary ? deferredMeaningOf(headOf(parsed), scope) : null;
  return meaning?.is === "alias" || (meaning?.is === "special" && meaning.name === "Annotated");
}

function mayBeMarker(value: Written | undefined): boolean {
  const type = value && typeOfValue(value);
  const isLibrarys = (cls: ClassInfo): boolean => isInPackage(cls, "fastapi") || isInPackage(cls, "pydantic");
  return membersOf(type ?? NEVER).some(
    (one) => isDynamic(one) || (one.kind === TypeKind.Instance && ancestorsOf(one.cls).some(isLibrarys)),
  );
}

const CONNECTION = "starlette.requests.HTTPConnection";
const SUPPLIED = [
  CONNECTION,
  "starlette.responses.Response",
  "starlette.background.BackgroundTasks",
  "fastapi.security.oauth2.SecurityScopes",
];

/** FastAPI passes its own object for these classes. */
export function isSupplied(type: Type): boolean {
  return type.kind === TypeKind.Instance && SUPPLIED.some((name) => ancestorNamed(type.cls, name));
}

export function isConnection(type: Type): boolean {
  return type.kind === TypeKind.Instance && ancestorNamed(type.cls, CONNECTION) !== undefined;
}

/** A class in the type that no request or response can be made into. */
export function unusableClass(type: Type): ClassInfo | undefined {
  const supplied = membersOf(expand(type)).find(isSupplied);
  return supplied?.kind === TypeKind.Instance ? supplied.cls : classWithoutSchema(type);
}

type Shape = "scalar" | "sequence" | "model" | "complex";

function shapeOfMember(type: Type): Shape {
  if (type.kind !== TypeKind.Instance) return "scalar";
  const { cls } = type;
  if (ancestorNamed(cls, BASE_MODEL)) return "model";
  if (cls.traits.dataclass?.isStandard || cls.is(ClassFlag.TypedDict) || ancestorNamed(cls, "typing.Mapping"))
    return "complex";
  if (!isCollection(type)) return "scalar";
  return (type.shape?.items ?? type.args).flatMap(membersOf).every((item) => shapeOfMember(item) === "scalar")
    ? "sequence"
    : "complex";
}

/** Why FastAPI refuses the parameter. `isInPath` is undefined if the path is not known. */
export function refusalOf(parameter: RouteParameter, isInPath: boolean | undefined): Refusal | undefined {
  const { name, node, type, inAnnotation, inDefault } = parameter;
  const asserted = (message: string, help?: string): Refusal => ({ raises: "AssertionError", message, help });
  const marker = inAnnotation ?? inDefault;
  if (parameter.isOpaque) return undefined;
  if (inAnnotation && inDefault && !(inAnnotation.kind === "Depends" && inDefault.kind !== "Depends"))
    return asserted(
      `\`${name}\` has \`${inAnnotation.kind}\` in its annotation and \`${inDefault.kind}\` as its default`,
      "keep one of them",
    );
  if (marker?.kind === "Depends") return undefined;
  const [given] = marker ? argumentsNamed(marker.call, "default") : [];
  const hasDefault = given !== undefined && !isEllipsis(given) && !/Undefined|Required/.test(definitionName(given));
  if (inAnnotation && hasDefault)
    return asserted(`the default of \`${name}\` cannot stand inside \`Annotated\``, "write it after `=`");
  if ((marker?.kind === "Path" && hasDefault) || (isInPath && inAnnotation && node.defaultValue))
    return asserted(`the path parameter \`${name}\` cannot have a default`);
  if (isSupplied(type))
    return marker && asserted(`\`${name}\` is supplied by FastAPI, and cannot have \`${marker.kind}\``);
  if (isInPath && marker && marker.kind !== "Path")
    return asserted(`\`${name}\` is in the path, and cannot have \`${marker.kind}\``);
  if (parameter.isCustom) return undefined;
  const unusable = unusableClass(type);
  if (unusable) {
    const help = isSupplied(unknownInstance(unusable))
      ? "annotate it with that class alone"
      : "get it through `Depends`, or use a pydantic model";
    return { raises: "FastAPIError", message: `a request cannot give \`${name}\` a \`${unusable.name}\``, help };
  }
  const shapes = membersOf(expand(type))
    .filter((one) => !isNone(one))
    .map(shapeOfMember);
  if (isInPath && shapes.some((shape) => shape !== "scalar"))
    return asserted(`the path parameter \`${name}\` cannot be \`${printType(type)}\``);
  if (marker?.kind === "Query" && shapes.includes("complex"))
    return asserted(`the query parameter \`${name}\` cannot be \`${printType(type)}\``);
  return undefined;
}

export interface Refusal {
  readonly raises: string;
  readonly message: string;
  readonly help?: string | undefined;
}
