/** Explains a statement as a whole, for what it calls between its expressions: to hash, test, iterate, enter or format. */

import { typeIn } from "../inference/expressions/expressions.ts";
import { INTERPRETER_HOST } from "../inference/interpreter-host.ts";
import { runModule } from "../interpreter/evaluation/entries.ts";
import { Raised } from "../interpreter/state/raising.ts";
import { run } from "../interpreter/state/run.ts";
import { type Step, Trace, untraced } from "../interpreter/state/trace.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { isStatement } from "../project/ignore-lines.ts";
import { linesOf } from "../project/locator.ts";
import { NodeKind, type Span, type Statement } from "../syntax/nodes.ts";
import { startWithDecorators } from "../syntax/spans.ts";
import { printType } from "../types/print.ts";
import type { ModuleExplanation } from "./explanation.ts";
import { declaredSteps, implicitUses } from "./implicit.ts";
import { raisesOf, shownSteps } from "./steps.ts";
import { nodesIn } from "./subjects.ts";

interface Watched {
  readonly steps: readonly Step[];
  readonly raised: Raised | null;
}

const overlaps = (one: Span, other: Span): boolean => one.start < other.end && other.start < one.end;

/** `isEmpty`: nothing is known or likely to be called there. Null if the span holds no code. */
export function explainStatement(
  module: SourceModule,
  span: Span,
  prefersRaising: boolean,
): (ModuleExplanation & { isEmpty: boolean }) | null {
  const lines = linesOf(module);
  const line = lines.line(span.start);
  const text = lines.lineText(line);
  const whole = {
    start: lines.lineStart(line) + text.length - text.trimStart().length,
    end: lines.lineStart(line) + text.trimEnd().length,
  };
  const within = span.start === span.end ? { start: span.start, end: span.start + 1 } : whole;
  const around = nodesIn(module, within).filter(({ node }) => isStatement(node) || overlaps(node, within));
  const uses = around
    .flatMap(({ node, scope }) => implicitUses(node, scope))
    .filter(({ operand }) => overlaps(operand, span.start === span.end ? whole : within));
  const statements = around.flatMap(({ node, scope }) => (isStatement(node) ? { node, scope } : []));
  // In `if ready: pass`, it is the `if` that calls something.
  const owner = uses.length > 0 ? statements.findLast(({ node }) => holds(node, uses[0].operand)) : statements.at(-1);
  if (!owner || whole.start >= whole.end) return null;
  const { node, scope } = owner;
  const { steps: traced, raised } = watch(module, node, whole, prefersRaising);
  const followed = shownSteps(traced);
  const methodOf = ({ name }: { readonly name: string }) => name.slice(name.lastIndexOf(".") + 1);
  const declared = raised
    ? []
    : uses
        .flatMap(declaredSteps)
        .filter((step) => !followed.some((one) => one.depth === 0 && methodOf(one) === methodOf(step)));
  const unknown = raised || followed.length > 0 ? [] : uses.filter((use) => declaredSteps(use).length === 0);
  const value = "value" in node && node.kind !== NodeKind.TypeAlias ? node.value : null;
  const isSimple = !("body" in node) && node.kind !== NodeKind.If && node.kind !== NodeKind.Match;
  const comment = /\s+#[^"']*$/.exec(text);
  const { start, end } = isSimple
    ? node
    : { start: whole.start, end: comment ? lines.lineStart(line) + comment.index : whole.end };
  return {
    kind: "operator",
    place: { module, start, end },
    result: value ? printType(typeIn(scope, value)) : "None",
    steps: [...followed, ...new Map(declared.map((step) => [step.name, step])).values()],
    typeVariables: {},
    skipped: [],
    notes: [
      ...(declared.length > 0
        ? ["a call with `...` follows from the type of its operand, whose value is not known"]
        : []),
      ...unknown.map(
        ({ operand, scope, use }) =>
          `\`${module.text.slice(operand.start, operand.end).replace(/\s+/g, " ")}\` is ${use}, and its type, \`${printType(typeIn(scope, operand))}\`, shows no method for that`,
      ),
    ],
    raises: raisesOf(raised),
    hierarchy: null,
    subclasses: null,
    model: null,
    isEmpty: uses.length === 0 && !raised?.fault && !followed.some(({ place }) => place !== null),
  };
}

function holds(node: Statement, inner: Span): boolean {
  return startWithDecorators(node) <= inner.start && inner.end <= node.end;
}

/** What the statement does within the span when it first runs. The statements inside it have explanations of their own. */
function watch(module: SourceModule, statement: Statement, span: Span, prefersRaising: boolean): Watched {
  let watched: Watched | undefined;
  let active: { readonly depth: number } | undefined;
  runModule(module, INTERPRETER_HOST, {
    watched: statement,
    watch: (operands, perform) => perform(operands),
    execute(node, perform) {
      const depth = run().stack.length;
      if (active?.depth === depth) return untraced(perform);
      if (node !== statement || active || (watched && (watched.raised || !prefersRaising))) return perform();
      const trace = new Trace();
      let raised: Raised | null = null;
      active = { depth };
      run().trace = trace;
      try {
        return perform();
      } catch (error) {
        const link = error instanceof Raised ? error.chain[depth - 1] : undefined;
        const isHere = link && overlaps(link.at, span) && (link.at === statement || !isStatement(link.at as Statement));
        if (error instanceof Raised && isHere) raised = error;
        throw error;
      } finally {
        run().trace = null;
        active = undefined;
        if (!watched || raised) watched = { steps: trace.steps.filter(({ origin }) => overlaps(origin, span)), raised };
      }
    },
  });
  return watched ?? { steps: [], raised: null };
}
