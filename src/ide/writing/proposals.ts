/** The annotations that a module lacks, and for which there is evidence. */

import { everyExecution } from "../../binding/bind.ts";
import { receiverNamedBy } from "../../binding/receivers.ts";
import { type Declaration, type Execution, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { findMember } from "../../datamodel/lookup.ts";
import type { Evidence } from "../../evidence/evidence.ts";
import { enclosingClass } from "../../inference/annotations/special-forms.ts";
import { injectedType } from "../../inference/classes/libraries.ts";
import { functionOf, overloadsOf } from "../../inference/functions/functions.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { fileOf } from "../../query/modules.ts";
import type { Edit } from "../../rules/edit.ts";
import { type FunctionDefNode, NodeKind, type ParameterNode } from "../../syntax/nodes.ts";
import { MemberFlag } from "../../types/class-info.ts";
import { isDynamic, type Type, TypeKind } from "../../types/type.ts";
import { membersOf } from "../../types/unions.ts";
import { insertion } from "../workspace/edits.ts";
import { mayBeIntrospected } from "./effects.ts";
import type { ImportGraph } from "./import-graph.ts";
import { type NewImport, Speller } from "./spelling.ts";

export interface Proposal {
  readonly kind: "parameter" | "result" | "container";
  /** The function's qualified name, and that of the parameter or the variable. */
  readonly name: string;
  /** Where the name of the parameter, the function or the variable begins. */
  readonly place: number;
  /** The first inserts the annotation. */
  readonly edits: readonly Edit[];
  readonly imports: readonly NewImport[];
}

export class Proposer {
  private readonly speller: Speller;

  constructor(
    private readonly module: SourceModule,
    private readonly evidence: Evidence,
    graph: ImportGraph,
  ) {
    this.speller = new Speller(module, graph);
  }

  all(): Proposal[] {
    return everyExecution(fileOf(this.module)).flatMap((execution) => {
      const functions = execution.definitions.filter(({ source }) => source.kind === SourceKind.Function);
      return [...functions.flatMap((one) => this.forHeader(one)), ...this.forContainers(execution)];
    });
  }

  forHeader(declaration: Declaration): Proposal[] {
    const definition = functionOf(declaration);
    const { node, qualifiedName } = definition;
    const open = node.parameters.filter((one) => !one.annotation && isDynamic(definition.parameterType(one)));
    if (open.length === 0 && node.returns) return [];
    // A comment may give the types, and an annotation beside it would give them twice.
    if (hasTypeComment(node) || overloadsOf(declaration).length > 0 || mayBeIntrospected(definition)) return [];
    const position = { scope: declaration.scope, offset: node.start };
    const proposals = open.flatMap((parameter): Proposal[] => {
      const type = injectedType(definition, parameter) ? undefined : this.evidence.parameter(declaration, parameter);
      const spelling = type && !hasOnlyUnknownItems(type) && this.speller.spell(type, position);
      if (!spelling) return [];
      const edits = [
        insertion(this.module, parameter.name.end, `: ${spelling.text}`),
        ...this.spacesAroundDefault(parameter),
      ];
      return [
        {
          kind: "parameter",
          name: `${qualifiedName} ${parameter.name.name}`,
          place: parameter.name.start,
          edits,
          imports: spelling.imports,
        },
      ];
    });
    const result = node.returns ? undefined : this.evidence.result(declaration);
    const spelling = result && this.speller.spell(result, position);
    const end = endOfParameters(node, this.module.text);
    if (!spelling || end === undefined) return proposals;
    const edits = [insertion(this.module, end, ` -> ${spelling.text}`)];
    return [
      ...proposals,
      { kind: "result", name: qualifiedName, place: node.name.start, edits, imports: spelling.imports },
    ];
  }

  /** An annotation in a class body would make a field. */
  private forContainers({ scope, attributeWrites }: Execution): Proposal[] {
    if (scope.kind === ScopeKind.Class) return [];
    const variables = [...scope.bindings.values()].flatMap(({ declarations, isHidden }) =>
      declarations.length === 1 && !isHidden && declarations[0].scope === scope ? declarations : [],
    );
    return [...variables, ...attributeWrites.filter(isFirstStore)].flatMap((assignment): Proposal[] => {
      const { target } = assignment;
      const type = assignment.source.kind === SourceKind.Assign ? this.evidence.container(assignment) : undefined;
      // That of a function's variable is never evaluated, so every name of the module will do.
      const offset = scope.kind === ScopeKind.Module ? target.start : Number.POSITIVE_INFINITY;
      const spelling = type && this.speller.spell(type, { scope, offset });
      if (!spelling || !("name" in target)) return [];
      const name = `${scope.declaration ? functionOf(scope.declaration).qualifiedName : ""} ${target.name}`;
      return [
        {
          kind: "container",
          name,
          place: target.start,
          edits: [insertion(this.module, target.end, `: ${spelling.text}`)],
          imports: spelling.imports,
        },
      ];
    });
  }

  private spacesAroundDefault({ name, defaultValue }: ParameterNode): Edit[] {
    const { text } = this.module;
    const isTight = defaultValue !== null && text[name.end] === "=" && /\S/.test(text[name.end + 1]);
    return isTight ? [{ start: name.end, end: name.end + 1, text: " = " }] : [];
  }
}

/** The parser gives one as a string that has no quotes. */
function hasTypeComment({ returns, parameters }: FunctionDefNode): boolean {
  return [returns, ...parameters.map(({ annotation }) => annotation)].some(
    (one) => one?.kind === NodeKind.String && one.valueStart === one.start,
  );
}

/** As `()` and `[]` give. Such a parameter mostly takes any iterable. */
function hasOnlyUnknownItems(type: Type): boolean {
  const isVague = (one: Type): boolean =>
    one.kind === TypeKind.Instance && one.cls.standardName !== "" && one.args.length > 0 && one.args.every(isDynamic);
  return membersOf(type).some(isVague);
}

function isFirstStore(store: Declaration): boolean {
  const { target, scope } = store;
  if (target.kind !== NodeKind.Attribute || receiverNamedBy(target.value, scope) !== "instance") return false;
  const cls = enclosingClass(scope);
  const member = cls && findMember(cls, scope.mangle(target.name));
  return member?.declarations[0] === store && !(member.flags & MemberFlag.Declared);
}

/** The end of the last parenthesis before the colon. Only punctuation and comments stand between. */
export function endOfParameters(
  { parameters, typeParameters, name }: FunctionDefNode,
  text: string,
): number | undefined {
  const last = parameters.at(-1);
  const rest = /(?:[^:#]|#[^\r\n]*[\r\n])*?\)(?=\s*:)/y;
  rest.lastIndex = (last?.defaultValue ?? last ?? typeParameters.at(-1) ?? name).end;
  return rest.test(text) ? rest.lastIndex : undefined;
}
