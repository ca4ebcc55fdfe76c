/** One module in one analysis: what every query starts from. */

import { SourceKind } from "../../binding/scope.ts";
import { attributeOf } from "../../datamodel/attributes.ts";
import { Evidence } from "../../evidence/evidence.ts";
import { lookUpTypeName } from "../../inference/annotations/meanings.ts";
import { type Context, evaluateIn } from "../../inference/context.ts";
import { bindingType, declaredType, exportType } from "../../inference/declarations.ts";
import { infer } from "../../inference/expressions/expressions.ts";
import { assignedType } from "../../inference/flow/stored-types.ts";
import { unscopedName } from "../../inference/imports.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { TextSearch } from "../../modules/text-search.ts";
import type { Analysis } from "../../project/project.ts";
import { type Expression, type NameNode, NodeKind } from "../../syntax/nodes.ts";
import { parseModule } from "../../syntax/parse.ts";
import { SILENT } from "../../types/findings.ts";
import { Contains, NEVER, type Type, UNKNOWN } from "../../types/type.ts";
import { membersOf } from "../../types/unions.ts";
import { widen } from "../../types/widen.ts";
import { signaturesOfValue } from "../names/callees.ts";
import { declarationOf, type Spot } from "../names/spots.ts";

/** Stands for the name that is about to be typed, so that half a line parses as a whole one. */
export const PLACEHOLDER = "_classwise_cursor_";

/** What the editor needs to know and the analysis does not. */
export interface Surroundings {
  /** The source that a stub describes, if it can be found. */
  sourceOf(stub: SourceModule): SourceModule | undefined;
  /** The docstring of something in the standard library that has no source, by its dotted name. */
  builtInDocstring(name: string): string | undefined;
}

/** Its methods, like every query, must be called inside `Analyzer.run`. */
export class View {
  private observed: Map<Expression, Context> | undefined;

  constructor(
    readonly analysis: Analysis,
    readonly module: SourceModule,
    readonly surroundings: Surroundings,
    /** Fills in the types that are not known. A view that edits code or counts references has none. */
    readonly evidence: Evidence | null = null,
  ) {}

  /** For showing and finding things, where a good guess is better than nothing. */
  guessing(): View {
    return this.evidence ? this : new View(this.analysis, this.module, this.surroundings, new Evidence());
  }

  /** Another module of the same analysis. */
  of(module: SourceModule): View {
    return module === this.module ? this : new View(this.analysis, module, this.surroundings, this.evidence);
  }

  /** A copy of the module with other text. No other module can import it, so the analysis stays true. */
  withText(text: string): View {
    const { path, name, origin, isStub, isPackage } = this.module;
    const tree = parseModule(text, { minor: this.analysis.analyzer.target.minor, deferBodies: false, isStub });
    return new View(
      this.analysis,
      {
        path,
        name,
        origin,
        isStub,
        isPackage,
        isOpaque: false,
        isParsed: true,
        text,
        tree,
        words: new TextSearch(text),
      },
      this.surroundings,
      this.evidence,
    );
  }

  withInsertion(offset: number, insertion: string): View {
    const { text } = this.module;
    return this.withText(text.slice(0, offset) + insertion + text.slice(offset));
  }

  /** Evaluates something that is `node` or part of it, with what is known at that point of the flow. */
  evaluate<T>(node: Expression, spot: Spot, work: (context: Context) => T): T {
    const checked = isInLambda(spot) ? this.checkedContexts().get(node) : undefined;
    return checked ? work(checked.silent) : evaluateIn(spot.scope, work);
  }

  /** `node` stands at `spot`, or is a child of it in the same scope. */
  typeOf(node: Expression, spot: Spot): Type {
    const type = this.checkedTypeOf(node, spot);
    return this.guessedTypeOf(node, spot, type) ?? type;
  }

  /** Undefined unless the evidence says more than the check. */
  guessedTypeOf(node: Expression, spot: Spot, checked = this.checkedTypeOf(node, spot)): Type | undefined {
    const { evidence } = this;
    if (!evidence || spot.isType || !membersOf(checked).includes(UNKNOWN)) return undefined;
    const declaration = node.kind === NodeKind.Name ? declarationOf(node, spot.scope) : undefined;
    const type = declaration
      ? widen(evidence.evaluate(declaration.scope, (context) => assignedType(declaration, context)))
      : evidence.typeOf(node, spot.scope);
    return type === NEVER || membersOf(type).includes(UNKNOWN) ? undefined : type;
  }

  private checkedTypeOf(node: Expression, spot: Spot): Type {
    const written = node.kind === NodeKind.Name ? this.typeWithoutFlow(node, spot) : undefined;
    if (written) return written;
    const type = this.evaluate(node, spot, (context) => infer(node, context));
    return type === UNKNOWN || type === NEVER ? (this.typeIfReached(node, spot) ?? type) : type;
  }

  /** Code that cannot run, or that a test has left no type for, still has names that mean something. */
  private typeIfReached(node: Expression, spot: Spot): Type | undefined {
    const { scope } = spot;
    if (node.kind === NodeKind.Attribute)
      return attributeOf(this.typeOf(node.value, spot), scope.mangle(node.name), SILENT);
    if (node.kind === NodeKind.Call) {
      const returned = signaturesOfValue(this.typeOf(node.callee, spot)).map(({ returnType }) => returnType);
      return returned.length === 1 && !(returned[0].contains & Contains.TypeVar) ? returned[0] : undefined;
    }
    if (node.kind !== NodeKind.Name) return undefined;
    const name = scope.mangle(node.name);
    return exportType(scope.lookUp(name) ?? unscopedName(scope, name));
  }

  /** For a name that is bound here, stands in an annotation, or stands in code that cannot run. */
  private typeWithoutFlow(node: NameNode, spot: Spot): Type | undefined {
    const { scope } = spot;
    if (spot.isType) return exportType(lookUpTypeName(node, scope, true));
    const declaration = declarationOf(node, scope);
    const binding = declaration?.binding ?? scope.lookUp(scope.mangle(node.name));
    if (!declaration) return node.flow === 0 && binding ? bindingType(binding) : undefined;
    const { source } = declaration;
    const isVariable = source.kind <= SourceKind.Parameter;
    const declared = binding && isVariable ? declaredType(binding, node.start) : null;
    if (declared || !declaration.givesValue) return declared ?? (binding ? bindingType(binding) : UNKNOWN);
    const lambda = spot.parent?.node.kind === NodeKind.Lambda ? spot.parent.node : null;
    const type = this.evaluate(lambda?.body ?? node, spot, (context) => assignedType(declaration, context));
    return isVariable ? widen(type) : type;
  }

  /** A lambda's parameters get their types from around it, which only a check of the whole module follows. */
  private checkedContexts(): ReadonlyMap<Expression, Context> {
    if (this.observed) return this.observed;
    const observed = new Map<Expression, Context>();
    this.analysis.analyzer.check(this.module, (node, _type, context) => observed.set(node, context));
    this.observed = observed;
    return observed;
  }
}

function isInLambda({ parent }: Spot): boolean {
  return parent !== null && (parent.node.kind === NodeKind.Lambda || isInLambda(parent));
}
