/** One cell of IPython as plain Python, line for line, with what only IPython can run made harmless. */

/** An expression of which nothing is known. */
export const ANYTHING = 'eval("")';
/** A statement that may define any name. */
const DEFINES_ANY_NAME = `globals().update(${ANYTHING})`;

export interface PythonLine {
  readonly text: string;
  /** How many columns before its code were taken away. */
  readonly shift: number;
}

const NAME = String.raw`[\p{L}_][\p{L}\p{N}_]*`;
const IS_NAME = new RegExp(`^${NAME}$`, "u");
const KEYWORDS = new Set(
  `False None True and as assert async await break class continue def del elif else except finally for from global if
  import in is lambda nonlocal not or pass raise return try while with yield`.split(/\s+/),
);

/** IPython takes these without their `%` on the one line of a cell. */
const AUTOMAGICS = new Set(
  `alias alias_magic autoawait autocall automagic autoreload autosave bookmark cat cd clear code_wrap colors conda config
  connect_info cp debug dhist dirs doctest_mode ed edit env gui hist history killbgscripts ldir less lf lk ll load
  load_ext loadpy logoff logon logstart logstate logstop ls lsmagic lx macro magic mamba man matplotlib micromamba mkdir
  more mv notebook page pastebin pdb pdef pdoc pfile pinfo pinfo2 pip popd pprint precision prun psearch psource pushd pwd
  pycat pylab qtconsole quickref recall rehashx reload_ext rep rerun reset reset_selective rm rmdir run save sc set_env
  store sx system tb time timeit unalias unload_ext uv who who_ls whos xdel xmode`.split(/\s+/),
);
/** Cell magics whose body is Python that runs in the notebook's namespace. */
const WITH_PYTHON_BODY = ["time", "timeit", "capture", "prun", "debug"];
/** Cell magics whose first line is only a file's name, or has nothing to define. */
const DEFINING_NOTHING = [
  "writefile",
  "file",
  "html",
  "HTML",
  "javascript",
  "js",
  "latex",
  "markdown",
  "svg",
  "time",
  "prun",
];
const SCRIPT_MAGICS = /^(?:script|bash|sh|cmd|perl|ruby|pypy|python\d?)$/;
/** These run code that is not to be seen here. */
const DEFINING_ANY_NAME = /^(?:(?:run|load|loadpy|edit|ed|aimport)\s+\S|(?:pylab|rerun|cython\w*|store\s+-r)\b)/;

/** The prompts of a pasted session: what the first or second line starts with, and what any line then may. */
const PROMPTS: readonly (readonly [opening: RegExp, any: RegExp])[] = [
  [/^\s*>>>(?: |$)/, /^\s*(?:>>>|\.\.\.)(?: |$)/],
  [/^(?:(?:\[\w+\] )?In \[\d+\]|\s*\.{3,}):(?: |$)/, /^(?:(?:\[\w+\] )?In \[\d+\]|\s*\.{3,}):(?: |$)/],
];
const TIMED_STATEMENT = /^(\s*)(%time\s+(?:--no-raise-error\s+)?)(?=[^\s-])/;
const ESCAPED = /^(\s*)[%!?,;/](.*)/;
const TOKEN = /\\.|"""|'''|["'#()[\]{}]|[-+*/%&|^@:=!<>]=|=\s*[%!]|\?\s*$/g;

export function cellAsPython(source: readonly string[]): PythonLine[] {
  const lines = withoutIndent(withoutPrompts(withoutIndent(source.map((text) => ({ text, shift: 0 })))));
  const first = lines.findIndex(({ text }) => text.trim() !== "");
  const cellMagic = /^%%(\w+)(?:\s(.*))?$/.exec(lines[first]?.text ?? "");
  if (cellMagic) {
    const [, name, args = ""] = cellMagic;
    const rest = source.slice(first + 1);
    const body = WITH_PYTHON_BODY.includes(name) ? cellAsPython(rest) : rest.map(() => made(""));
    return [...lines.slice(0, first), made(definedByCellMagic(name, args)), ...body];
  }
  const isOneLine = lines.filter(({ text }) => text.trim() !== "").length === 1;
  const word = isOneLine ? /^(\w+)(?:\s*$|\s+[^\s=,])/.exec(lines[first].text)?.[1] : undefined;
  if (word !== undefined && AUTOMAGICS.has(word))
    lines[first] = { text: `%${lines[first].text}`, shift: lines[first].shift - 1 };
  return withoutMagics(lines);
}

const made = (text: string): PythonLine => ({ text, shift: 0 });

function cut({ text, shift }: PythonLine, length: number, at = 0): PythonLine {
  return { text: text.slice(0, at) + text.slice(at + length), shift: shift + length };
}

/** The indentation of the first line goes from every line that has it. */
function withoutIndent(lines: readonly PythonLine[]): PythonLine[] {
  const indent = /^[ \t]*/.exec(lines.find(({ text }) => text.trim() !== "")?.text ?? "")?.[0] ?? "";
  return lines.map((line) => (line.text.startsWith(indent) ? cut(line, indent.length) : line));
}

function withoutPrompts(lines: readonly PythonLine[]): readonly PythonLine[] {
  const [first = "", second = ""] = lines.map(({ text }) => text).filter((text) => text.trim() !== "");
  // In a string that the first line opens, a prompt is an example.
  const statement = new OpenStatement();
  statement.advance(first);
  const prompt = PROMPTS.find(
    ([opening, any]) => opening.test(first) || (!statement.isInString && any.test(second) && second.trim() !== "..."),
  );
  return prompt ? lines.map((line) => cut(line, prompt[1].exec(line.text)?.[0].length ?? 0)) : lines;
}

function defining(names: readonly string[]): string {
  const valid = names.filter((name) => IS_NAME.test(name) && !KEYWORDS.has(name));
  return [...valid, valid.length > 0 ? ANYTHING : "pass"].join(" = ");
}

/** The values of options such as `--out name`. */
function optionValues(args: string, option: string): string[] {
  return [...args.matchAll(new RegExp(String.raw`(?:^|\s)(?:${option})[\s=]+(\S+)`, "g"))].flatMap(([, value]) =>
    value.split(","),
  );
}

function definedByCellMagic(name: string, args: string): string {
  if (DEFINING_ANY_NAME.test(name)) return DEFINES_ANY_NAME;
  if (DEFINING_NOTHING.includes(name)) return "pass";
  if (SCRIPT_MAGICS.test(name)) return defining(optionValues(args, "--out|--err|--proc"));
  // It is the set-up statement.
  if (name === "timeit") return defining([...optionValues(args, "-v"), ...(args.match(/\w+(?=\s*=[^=])/g) ?? [])]);
  // As `%%capture` does, an extension takes the name for its result among its arguments.
  return defining(args.split(/[\s,<=]+/));
}

function definedByLineMagic(command: string): string {
  if (DEFINING_ANY_NAME.test(command)) return DEFINES_ANY_NAME;
  const assigned = /^(?:sc\s+(?:-\w\s+)*(\w+)\s*=|sql\s+(\w+)\s*=?\s*<<)/.exec(command)?.slice(1) ?? [];
  return defining([
    ...assigned.filter(Boolean),
    ...(/^(?:timeit|R)\s/.test(command) ? optionValues(command, "-[vo]") : []),
  ]);
}

function withoutMagics(lines: readonly PythonLine[]): PythonLine[] {
  const statement = new OpenStatement();
  let continuesMagic = false;
  return lines.map((written) => {
    if (continuesMagic) {
      continuesMagic = written.text.endsWith("\\");
      return made("");
    }
    const timed = statement.isOpen ? null : TIMED_STATEMENT.exec(written.text);
    const line = timed ? cut(written, timed[2].length, timed[1].length) : written;
    const escaped = statement.isOpen ? null : ESCAPED.exec(line.text);
    const text = escaped
      ? escaped[1] + definedByLineMagic(line.text.trimStart().startsWith("%") ? escaped[2] : "")
      : statement.advance(line.text);
    continuesMagic = text !== line.text && line.text.endsWith("\\");
    return { ...line, text };
  });
}

/** Follows brackets and strings, since a line that continues a statement may begin with `%` or `!=`. */
class OpenStatement {
  private depth = 0;
  private quote = "";
  private endsInBackslash = false;

  get isInString(): boolean {
    return this.quote !== "";
  }

  get isOpen(): boolean {
    return this.depth > 0 || this.isInString || this.endsInBackslash;
  }

  /** Returns the line, without a magic or shell command that it assigns, or a request for help that it ends in. */
  advance(line: string): string {
    const wasOpen = this.isOpen;
    this.endsInBackslash = false;
    for (const { 0: token, index } of line.matchAll(TOKEN)) {
      if (this.isInString) {
        if (token.startsWith(this.quote)) this.quote = "";
      } else if (token === "#") return line;
      else if (token[0] === '"' || token[0] === "'") this.quote = token;
      else if ("([{".includes(token)) this.depth++;
      else if (")]}".includes(token)) this.depth = Math.max(0, this.depth - 1);
      else if (this.depth === 0 && /^=\s*[%!]/.test(token)) return `${line.slice(0, index)}= ${ANYTHING}`;
      else if (token[0] === "?" && !wasOpen) {
        this.depth = 0;
        return line.replace(/\S.*/, "pass");
      }
    }
    this.endsInBackslash = line.endsWith("\\");
    if (this.quote.length === 1 && !this.endsInBackslash) this.quote = "";
    return line;
  }
}
