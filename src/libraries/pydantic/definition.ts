/** What pydantic raises when a model is defined, and for the assignments in its methods. */

import { type Declaration, isDunder, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { countNodes } from "../../inference/classes/forwarding.ts";
import { definingBinding, libraryOf } from "../../inference/classes/libraries.ts";
import { qualifiersOf } from "../../inference/declarations.ts";
import type { Expression, FunctionDefNode, Span } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { ClassFlag, type ClassInfo, MemberFlag } from "../../types/class-info.ts";
import type { ModelFault } from "../../types/class-model.ts";
import { TypeKind } from "../../types/type.ts";
import { isConditional } from "../toolkit/branches.ts";
import { ancestorNamed, ancestorsOf } from "../toolkit/classes.ts";
import { hasSetter, instanceWrites, isLeftToSubclass, type Model } from "../toolkit/model.ts";
import type { Options, Written } from "../toolkit/reading.ts";
import {
  asCall,
  bodyOf,
  calledName,
  callOptions,
  constantOf,
  decoratorsOf,
  flagOf,
  givenOption,
  isEllipsis,
  mappingOf,
  mayBeSet,
  positionalsOf,
  textOf,
  textSpan,
  typeOfValue,
  writtenValue,
} from "../toolkit/reading.ts";
import { fieldCall } from "./annotations.ts";
import type { PydanticModel } from "./base-model.ts";
import { BASE_MODEL, extraOf } from "./config.ts";
import type { ModelField } from "./fields.ts";
import { isRelationship, ownFieldsOf } from "./fields.ts";
import { classWithoutSchema, hasOwnSchema } from "./inputs.ts";
import { preparesField, validatorsOf } from "./validators.ts";

const USER_ERROR = "PydanticUserError";
const REMOVED_OPTIONS = new Map([
  ["regex", "use `pattern`"],
  ["const", "use `Literal`"],
  ["unique_items", "use a `set`"],
]);

export function definitionFaults(model: PydanticModel): ModelFault[] {
  const own = ownFieldsOf(model.cls);
  const faults = [...configFaults(model), ...own.flatMap((field) => fieldFaults(model, field))];
  if (model.isExtended) return faults;
  const bound = [...bodyOf(model.cls)].flatMap(([name, declaration]) => attributeFault(model, name, declaration) ?? []);
  return [
    ...faults,
    ...bound,
    ...schemaFaults(model, own, model.config),
    ...validatorFaults(model, model.modelFields()),
    ...assignmentFaults(model),
  ];
}

function configFaults(model: PydanticModel): ModelFault[] {
  const body = bodyOf(model.cls);
  const [assigned, nested, root] = ["model_config", "Config", "__root__"].map((name) => body.get(name));
  const faults: ModelFault[] = [];
  const value = writtenValue(assigned);
  if (nested && assigned && !isConditional(assigned) && value && mappingOf(value).values.size > 0)
    faults.push(model.fault(nested.target, USER_ERROR, "`Config` and `model_config` cannot be used together"));
  // One under `if TYPE_CHECKING` is not seen when the class is made.
  if (assigned && !assigned.givesValue && model.cls.node?.body.statements.some((one) => one === assigned.source.node))
    faults.push(model.fault(assigned.target, USER_ERROR, "`model_config` cannot be the name of a field"));
  if (root)
    faults.push(
      model.fault(root.target, "TypeError", "a model cannot have `__root__`", { help: "derive from `RootModel`" }),
    );
  return faults;
}

function fieldFaults(model: PydanticModel, { name, declaration, options }: ModelField): ModelFault[] {
  const at = declaration.target;
  const given = options.values.get("default");
  const specifier = fieldCall(writtenValue(declaration));
  const own = callOptions(specifier);
  const faults: ModelFault[] = [];
  const isInOneCall =
    specifier && given && given.node.start >= specifier.node.start && given.node.end <= specifier.node.end;
  if (isInOneCall && !isEllipsis(given) && givenOption(own, "default_factory"))
    faults.push(model.fault(at, "TypeError", `\`${name}\` cannot have both \`default\` and \`default_factory\``));
  for (const [option, help] of calledName(specifier) === "pydantic.fields.Field" ? REMOVED_OPTIONS : [])
    if (givenOption(own, option))
      faults.push(model.fault(at, USER_ERROR, `\`Field\` no longer takes \`${option}\``, { help }));
  if (model.isRoot && name !== "root")
    faults.push(model.fault(at, USER_ERROR, "a `RootModel` can have no other field than `root`"));
  const base = ancestorNamed(model.cls, BASE_MODEL);
  const isProtected =
    /^model_(dump|validate)/.test(name) && !model.config.values.has("protected_namespaces") && !model.config.isOpen;
  if (isProtected && base && bodyOf(base).has(name))
    faults.push(model.fault(at, "ValueError", `the field \`${name}\` would hide \`BaseModel.${name}\``));
  return faults;
}

function attributeFault(model: PydanticModel, name: string, declaration: Declaration): ModelFault | undefined {
  const { cls, config } = model;
  const value = writtenValue(declaration);
  const at = declaration.target;
  if (!value || name === "model_config" || name === "Config" || isDunder(name)) return undefined;
  const isPrivateAttr = calledName(asCall(value)) === "pydantic.fields.PrivateAttr";
  if (name.startsWith("_"))
    return (
      fieldCall(value) &&
      model.fault(at, "NameError", `the name of the field \`${name}\` cannot start with an underscore`)
    );
  if (isPrivateAttr)
    return model.fault(at, "NameError", `the name of the private attribute \`${name}\` must start with an underscore`);
  const isAnnotatedIn = (owner: ClassInfo): Declaration | undefined =>
    bodyOf(owner)
      .get(name)
      ?.binding?.declarations.find(({ source }) => source.kind === SourceKind.Annotated);
  const inherited = ancestorsOf(cls).flatMap((owner) => isAnnotatedIn(owner) ?? []);
  if (isAnnotatedIn(cls) || inherited.some((one) => qualifiersOf(one) & (MemberFlag.ClassVar | MemberFlag.Final)))
    return undefined;
  if (!fieldCall(value) && !isPlainData(value, config)) return undefined;
  const message =
    inherited.length > 0 ? `\`${name}\` overrides a field, and has no annotation` : `\`${name}\` has no annotation`;
  return model.fault(at, USER_ERROR, message, {
    help: "annotate it with its type, or with `ClassVar` if it is no field",
  });
}

/** It is none of the kinds that pydantic leaves alone: functions, descriptors and the `ignored_types`. */
function isPlainData(value: Written, config: Options): boolean {
  if (config.isOpen || config.values.has("ignored_types")) return constantOf(value) === null;
  const type = typeOfValue(value);
  if (type.kind === TypeKind.Class)
    return type.isExact && definingBinding(value.node, value.scope)?.scope.kind === ScopeKind.Module;
  if (type.kind !== TypeKind.Instance || type.payload || type.cls.is(ClassFlag.UnknownBase | ClassFlag.Protocol))
    return false;
  const isOwn = ancestorsOf(type.cls).some(
    ({ module }) => module.name === "functools" || module.name.startsWith("pydantic._internal"),
  );
  return (
    !isOwn && type.cls.knownAs !== "object" && !findInClass(type.cls, "__get__") && !findInClass(type.cls, "__call__")
  );
}

export function schemaFaults(model: Model, fields: readonly ModelField[], config: Options): ModelFault[] {
  const { cls } = model;
  if (mayBeSet(config, "arbitrary_types_allowed") || hasOwnSchema(cls) || config.values.has("schema_generator"))
    return [];
  return fields.flatMap(({ name, type, declaration, isCustom }) => {
    const arbitrary =
      isCustom || isRelationship(declaration) || preparesField(cls, name) ? undefined : classWithoutSchema(type);
    if (!arbitrary) return [];
    const message = `pydantic has no schema for \`${arbitrary.name}\`, in the type of \`${name}\``;
    const help = "set `arbitrary_types_allowed`, or give the class a `__get_pydantic_core_schema__`";
    return model.fault(declaration.target, "PydanticSchemaGenerationError", message, { help });
  });
}

export function validatorFaults(model: Model, fields: readonly ModelField[]): ModelFault[] {
  const { cls } = model;
  const computed = ancestorsOf(cls).flatMap((owner) =>
    [...bodyOf(owner)].filter(([, one]) => isComputedField(one)).map(([name]) => name),
  );
  const names = [...fields.map(({ name }) => name), ...computed];
  return validatorsOf(cls).flatMap(({ decorator, definition: { source }, node, call, fields: named }) => {
    if (named === null) return [];
    if (!call) return model.fault(node, USER_ERROR, `\`@${decorator}\` must be given the names of fields`);
    // pydantic itself goes by the name of the first parameter.
    const takesInstance = source.kind === SourceKind.Function && source.node.parameters[0]?.name.name === "self";
    if (takesInstance && decorator !== "field_serializer")
      return model.fault(node, USER_ERROR, `\`@${decorator}\` cannot be applied to an instance method`, {
        help: "make it a class method",
      });
    if (flagOf(callOptions(call), "check_fields", true) !== true) return [];
    return positionalsOf(call).flatMap((written) => {
      const name = textOf(written);
      if (name === undefined || name === "*" || names.includes(name)) return [];
      const misspelt = { name, candidates: () => names };
      const help = "pass `check_fields=False` if a subclass declares it";
      return model.fault(textSpan(written.node), USER_ERROR, `\`${cls.name}\` has no field \`${name}\``, {
        misspelt,
        help,
      });
    });
  });
}

export function isComputedField(declaration: Declaration): boolean {
  return decoratorsOf(declaration).some(({ name }) => name === "pydantic.fields.computed_field");
}

function assignmentFaults(model: PydanticModel): ModelFault[] {
  const { cls } = model;
  const hook = findInClass(cls, "__setattr__")?.owner;
  if (hook && !hook.standardName && !libraryOf(hook.module)) return [];
  const names = model.modelFields().map(({ name }) => name);
  const extra = extraOf(model.config);
  return instanceWrites(cls).flatMap(({ name, at, method }) => {
    if (name.startsWith("_") || hasSetter(cls, name)) return [];
    if (names.includes(name)) {
      const message = `\`${name}\` is assigned before \`BaseModel.__init__\` has run`;
      return runsBeforeInit(method, at)
        ? model.fault(at, "AttributeError", message, { problem: "use", help: "pass it to `super().__init__`" })
        : [];
    }
    // A base that only has methods leaves its fields to its subclasses.
    if (
      extra === "allow" ||
      extra === undefined ||
      names.length === 0 ||
      isLeftToSubclass(cls, name) ||
      (findInClass(cls, name)?.flags ?? 0) & MemberFlag.ClassVar
    )
      return [];
    const misspelt = { name, candidates: () => names };
    const help = "declare it as a field, or start its name with an underscore";
    return model.fault(at, "ValueError", `\`${cls.name}\` has no field \`${name}\``, {
      problem: "unknown-field",
      misspelt,
      help,
    });
  });
}

/** In `__init__`, with no earlier call that is given the instance or could initialise it. */
function runsBeforeInit({ name, parameters, body }: FunctionDefNode, at: Span): boolean {
  const isReceiver = (node: Expression): boolean =>
    node.kind === NodeKind.Name && node.name === parameters[0]?.name.name;
  const mayInitialise = (node: SyntaxNode): boolean => {
    if (node.kind !== NodeKind.Call || node.start > at.start) return false;
    const { callee, args } = node;
    return (
      args.some(({ value }) => isReceiver(value)) ||
      (callee.kind === NodeKind.Attribute && (callee.name === "__init__" || isReceiver(callee.value)))
    );
  };
  return name.name === "__init__" && countNodes(body.statements, mayInitialise) === 0;
}
