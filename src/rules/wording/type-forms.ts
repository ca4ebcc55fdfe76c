/** Words the findings about type expressions. */

import type { TypeFormProblem } from "../../types/findings.ts";

export function describeTypeForm(problem: TypeFormProblem, name: string): string {
  switch (problem) {
    case "expression":
      return "this expression is not a type";
    case "variable":
      return `\`${name}\` is a value, not a type`;
    case "module":
      return `\`${name}\` is a module, not a type`;
    case "bad-string":
      return "this string does not hold a type expression";
    case "string-in-union":
      return "`|` cannot join a string to a class when the annotation is evaluated; quote the whole annotation";
    case "needs-arguments":
      return `\`${name}\` needs arguments in brackets`;
    case "not-generic":
      return `\`${name}\` takes no type arguments`;
    case "argument-count":
      return `\`${name}\` is given the wrong number of type arguments`;
    case "not-allowed-here":
      return `\`${name}\` is not allowed here`;
    case "literal-value":
      return "`Literal` takes only integers, strings, bytes, booleans, `None`, enum members and other literal types";
    case "ellipsis":
      return "`...` is allowed only in `tuple[T, ...]` and as a parameter list";
    case "param-spec-misplaced":
      return `the \`ParamSpec\` \`${name}\` stands for parameters, not for a type`;
    case "param-spec-expected":
      return "a parameter list is expected here: `[...]`, `...`, a `ParamSpec` or `Concatenate`";
    case "param-spec-components":
      return "`P.args` and `P.kwargs` are allowed only together, on `*args` and `**kwargs`, with nothing between";
    case "not-unpacked":
      return `the \`TypeVarTuple\` \`${name}\` must be unpacked, as \`*${name}\``;
    case "unpack-operand":
      return "only a tuple, a `TypeVarTuple` or, for `**kwargs`, a typed dict can be unpacked";
    case "variadic-default":
      return "the default of a `TypeVarTuple` must be unpacked, as `*tuple[int]` is";
    case "several-unbounded":
      return "only one part of unknown length is allowed here";
    case "self-outside-class":
      return "`Self` is allowed only inside a class";
    case "self-not-applicable":
      return `\`Self\` has no meaning in ${name}`;
    case "unbound-variable":
      return `no enclosing function or class binds the type variable \`${name}\``;
    case "own-annotation":
      return `\`${name}\` is annotated with itself`;
    case "shadowed":
      return `\`${name}\` here means the class's own \`${name}\`, which is not a type; reach the type by another name`;
    case "circular":
      return `the alias \`${name}\` is defined as itself`;
  }
}
