/** Turns each finding of evaluation into a diagnostic. */

import { loader } from "../../query/modules.ts";
import { schemaOf } from "../../relations/typed-dicts.ts";
import { isNone, stringValue } from "../../types/build.ts";
import type { Finding, WriteProblem } from "../../types/findings.ts";
import { printExpanded } from "../../types/print.ts";
import { shapeOf } from "../../types/substitute.ts";
import { type Type, TypeKind } from "../../types/type.ts";
import { isForCheckersOnly } from "../declarations/inspection.ts";
import { isErrorNamed, isProbe } from "../expected-errors.ts";
import { wordModelFault } from "../models/faults.ts";
import { plural, quoted } from "../phrases.ts";
import type { RuleName } from "../registry.ts";
import type { Reporter } from "../reporter.ts";
import { closestName } from "../spelling.ts";
import { isMeantForPython2, isOnBrokenLine } from "../supplied-names.ts";
import {
  type FindingOf,
  wordAbstractClass,
  wordBadCall,
  wordBadReceiver,
  wordDeprecated,
  wordNoOverload,
  wordProtocolInstantiated,
} from "./calls.ts";
import { explainMismatch } from "./mismatch.ts";
import { mayRecur, moduleNames, wordNoAttribute, wordRecurring } from "./missing.ts";
import { describeTypeForm } from "./type-forms.ts";

const WRITE_PROBLEMS: Record<WriteProblem, string> = {
  final: "is `Final`, and cannot be changed",
  frozen: "belongs to a frozen class, and cannot be changed",
  "named-tuple": "is a field of a named tuple, and cannot be changed",
  "no-setter": "is a property without a setter",
  "no-deleter": "is a property without a deleter",
  "class-variable": "is a `ClassVar`, and cannot be changed through an instance",
  alias: "is a type alias, and cannot be given another value",
  "enum-member": "is a member of an enum, and cannot be changed",
};

const SUPER_PROBLEMS: Record<FindingOf<"bad-super">["problem"], string> = {
  "no-class": "`super()` without arguments works only inside a class",
  "no-receiver": "`super()` without arguments needs the first parameter of the function that directly contains it",
  "not-a-class": "the first argument of `super` must be a class",
  arguments: "`super` takes at most two arguments, both by position",
  unrelated: "the second argument of `super` must be an instance or a subclass of the first",
};

const CLASS_TEST_PROBLEMS: Record<FindingOf<"bad-class-test">["problem"], string> = {
  protocol: "is a protocol without `@runtime_checkable`",
  "data-protocol": "is a protocol with data members, which `issubclass` cannot test",
  "unsafe-overlap": "would pass for this value by the names of its members, though their types do not fit",
  "typed-dict": "is a typed dict, which is a plain `dict` at run time",
  "not-a-class": "is not a class or a tuple of classes",
};

const KEY_PROBLEMS: Record<FindingOf<"typed-dict-key">["problem"], (type: string, key: string) => string> = {
  unknown: (type, key) => `${type} has no key ${key}`,
  missing: (type, key) => `${type} requires the key ${key}`,
  "not-literal": (type) => `a key of ${type} must be a literal string`,
  "read-only": (type, key) => `the key ${key} of ${type} is read-only`,
  required: (type, key) => `the key ${key} of ${type} is required, and cannot be deleted`,
};

export function wordFindings(findings: readonly Finding[], reporter: Reporter): void {
  for (const finding of findings) if (!mayRecur(finding)) wordFinding(finding, reporter);
  wordRecurring(findings.filter(mayRecur), reporter);
}

export function wordFinding(finding: Finding, reporter: Reporter): void {
  const { at } = finding;
  const unsupported = (type: Type, what: string): void =>
    reporter.report("unsupported-operation", at, `${quoted(type)} ${what}`, {
      help: isNone(type) ? "rule out `None` first" : null,
    });
  switch (finding.kind) {
    case "bad-call":
      reporter.anchoredAt(finding.at, () => wordBadCall(finding, reporter));
      break;
    case "model-fault":
      wordModelFault(finding.fault, reporter);
      break;
    case "no-overload":
      wordNoOverload(finding, reporter);
      break;
    case "bad-receiver":
      wordBadReceiver(finding, reporter);
      break;
    case "abstract-class":
      wordAbstractClass(finding, reporter);
      break;
    case "protocol-instantiated":
      wordProtocolInstantiated(finding, reporter);
      break;
    case "abstract-call":
      reporter.report(
        "unimplemented-member",
        at,
        `\`${finding.member.owner.name}.${finding.member.name}\` has no implementation to call`,
      );
      break;
    case "not-callable":
      reporter.report("not-callable", at, `${quoted(finding.type)} is not callable`);
      break;
    case "not-awaitable":
      unsupported(finding.type, "cannot be awaited");
      break;
    case "not-exception":
      unsupported(finding.type, "is not an exception");
      break;
    case "not-iterable":
      unsupported(finding.type, finding.isAsync ? "cannot be used in `async for`" : "is not iterable");
      break;
    case "not-context-manager":
      unsupported(
        finding.type,
        finding.isAsync ? "is not an asynchronous context manager" : "is not a context manager",
      );
      break;
    case "not-subscriptable":
      unsupported(finding.type, `has no \`${finding.method}\``);
      break;
    case "not-mapping":
      unsupported(finding.type, "is not a mapping, so `**` cannot unpack it");
      break;
    case "no-attribute":
      wordNoAttribute(finding, reporter);
      break;
    case "generic-attribute-on-class":
      reporter.report(
        "invalid-attribute-access",
        at,
        `the type of \`${finding.member.name}\` depends on the instance, so it cannot be reached through the class`,
      );
      break;
    case "bad-write":
      reporter.report("invalid-attribute-access", at, `\`${finding.name}\` ${WRITE_PROBLEMS[finding.problem]}`);
      break;
    case "bad-operands":
      reporter.report(
        "unsupported-operator",
        at,
        `\`${finding.operator}\` is not supported for ${finding.operands.map(quoted).join(" and ")}`,
      );
      break;
    case "index-out-of-range":
      reporter.report("tuple-length", at, `index ${finding.index} is out of range for ${quoted(finding.type)}`);
      break;
    case "unpack-count": {
      const wanted = finding.hasStar ? `at least ${finding.targets - 1}` : finding.targets;
      const length = shapeOf(finding.type)?.items.length ?? [...(stringValue(finding.type) ?? "")].length;
      reporter.report(
        "tuple-length",
        at,
        `${quoted(finding.type)} has ${plural(length, "item")}, and the targets take ${wanted}`,
      );
      break;
    }
    case "mismatch":
      reporter.anchoredAt(finding.valueAt ?? at, () => wordMismatch(finding, reporter));
      break;
    case "missing-return":
      if (isForCheckersOnly(at, reporter.module)) break;
      reporter.report(
        "missing-return",
        at,
        `\`${finding.name}\` can reach its end and return \`None\`, and is declared to return ${quoted(finding.expected)}`,
      );
      break;
    case "typed-dict-key": {
      const { type, key, problem } = finding;
      const suggestion =
        problem === "unknown" && type.kind === TypeKind.Instance
          ? closestName(key, schemaOf(type).items.keys())
          : undefined;
      reporter.report("typed-dict-key", at, KEY_PROBLEMS[problem](quoted(type), JSON.stringify(key)), {
        suggestion,
      });
      break;
    }

    case "unbound-name":
      if (isProbe(at, reporter.module) || isOnBrokenLine(finding.name, reporter.module)) break;
      if (isMeantForPython2(finding.name, at, reporter.module)) break;
      reporter.report(
        finding.isCertain ? "unbound-name" : "unresolved-name",
        at,
        `\`${finding.name}\` has no value here`,
      );
      break;
    case "enum-call":
      reporter.report("call-shape", at, "an enum is made from a name and one argument that lists all its members");
      break;
    case "zero-step":
      reporter.report("unsupported-operation", at, "the step of a slice cannot be zero");
      break;
    case "only-annotated":
      reporter.report(
        "possibly-unbound",
        at,
        `\`${finding.name}\` is annotated, and nothing in this file gives it a value`,
      );
      break;
    case "unresolved-module":
      reporter.report(
        "unresolved-import",
        at,
        `cannot find the module \`${".".repeat(finding.level)}${finding.name}\``,
        {
          notes: loader()
            .explainFailure(reporter.module, finding.level, finding.name)
            .map((note) => [note]),
        },
      );
      break;
    case "optional-module":
      reporter.report(
        "unresolved-optional-import",
        at,
        `cannot find the optional module \`${".".repeat(finding.level)}${finding.name}\``,
        {
          help: "install it to have the code that uses it checked",
        },
      );
      break;
    case "unresolved-import":
      reporter.report("unresolved-import", at, `the module \`${finding.module.name}\` has no \`${finding.name}\``, {
        suggestion: closestName(finding.name, moduleNames(finding.module, finding.name)),
        isReplaceable: true,
      });
      break;
    case "deprecated":
      wordDeprecated(finding, reporter);
      break;
    case "revealed":
      reporter.report("revealed-type", at, printExpanded(finding.type));
      break;
    case "assert-type":
      reporter.report("assert-type", at, `the type is ${quoted(finding.actual)}, not ${quoted(finding.expected)}`);
      break;
    case "type-form":
      reporter.report("invalid-type-form", at, describeTypeForm(finding.problem, finding.name));
      break;
    case "type-argument":
      reporter.report(
        "type-argument",
        at,
        `\`${finding.variable}\` must be within ${quoted(finding.expected)}, and ${quoted(finding.actual)} is not`,
      );
      break;
    case "bad-super":
      reporter.report("invalid-super", at, SUPER_PROBLEMS[finding.problem]);
      break;
    case "annotation-as-class":
      if (isErrorNamed("TypeError", at, reporter.module)) break;
      reporter.report(
        "invalid-class-argument",
        at,
        `\`${finding.test}\` cannot test for ${quoted(finding.type)}, which is only for annotations`,
        {
          notes: [["CPython raises TypeError"]],
          help: finding.bare ? `test for plain \`${finding.bare.name}\`` : null,
        },
      );
      break;
    case "bad-class-test":
      reporter.report("invalid-class-test", at, `${quoted(finding.type)} ${CLASS_TEST_PROBLEMS[finding.problem]}`);
      break;
    case "too-many-patterns":
      reporter.report(
        "invalid-class-test",
        at,
        `\`${finding.cls.name}\` takes at most ${plural(finding.accepted, "positional pattern")}`,
      );
      break;
  }
}

const MISMATCH_RULES: Record<FindingOf<"mismatch">["role"], RuleName> = {
  assignment: "assignment-type",
  default: "assignment-type",
  item: "assignment-type",
  return: "return-type",
  yield: "return-type",
  send: "return-type",
  generator: "return-type",
  keyword: "argument-type",
  "type-name": "argument-type",
  members: "argument-type",
};

function wordMismatch({ at, role, name, actual, expected }: FindingOf<"mismatch">, reporter: Reporter): void {
  const [given, wanted] = [quoted(actual), quoted(expected)];
  const messages = {
    assignment: `\`${name}\` takes ${wanted}, not ${given}`,
    default: `the default of \`${name}\` must be ${wanted}, not ${given}`,
    item: `the key ${JSON.stringify(name)} takes ${wanted}, not ${given}`,
    keyword: `the keys after \`**\` must be ${wanted}, not ${given}`,
    "type-name": `the name of a type must be ${wanted}, not ${given}`,
    members: `the members of an enum are given as names, or as pairs of a name and a value, not as ${given}`,
    return: `the function must return ${wanted}, not ${given}`,
    yield: `the generator must yield ${wanted}, not ${given}`,
    send: `the generator may be sent ${given}, and the one that it delegates to takes ${wanted}`,
    generator: `the function is a generator, so it returns ${given}, not ${wanted}`,
  };
  reporter.report(MISMATCH_RULES[role], at, messages[role], explainMismatch(actual, expected));
}
