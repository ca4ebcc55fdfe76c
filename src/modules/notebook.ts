/** A Jupyter notebook as one Python module: its code cells end to end, with IPython's own syntax made harmless. */

export interface Notebook {
  readonly text: string;
  readonly cells: readonly Cell[];
}

export interface Cell {
  /** Counts from 1, Markdown cells included. */
  readonly number: number;
  /** The line of the module's text on which the cell begins. */
  readonly firstLine: number;
}

/** An expression of which nothing is known. */
const ANYTHING = 'eval("")';
/** The names that IPython adds to the builtins. */
const PRELUDE = `display = get_ipython = In = Out = ${ANYTHING}`;
/** Cell magics whose body is Python that runs in the notebook's namespace. */
const PYTHON_CELL_MAGIC = /^\s*%%(?:time|timeit|capture|prun|debug)\b/;
const TIMED_STATEMENT = /^(\s*)(%time\s+)(?=[^\s-])/;
const MAGIC_OR_HELP = /^(\s*)(?:[%!?]|[\w.*]+\?{1,2}\s*$)/;
/** IPython takes these without their `%` when they are alone in a cell. */
const AUTOMAGIC = /^\s*(?:pip|conda|cd|ls|cat|mkdir|load_ext|matplotlib|run)\s+(?!(?:if|in|is|and|or|not)\b)[\w~"']/;
const ASSIGNED_MAGIC = /^(\s*[\w.,\s()[\]]+=\s*)[%!]/;
const STRING_COMMENT_OR_BRACKET = /\\.|"""|'''|["'#()[\]{}]/g;

export const isNotebook = (path: string): boolean => path.endsWith(".ipynb");

function field(value: unknown, name: string): unknown {
  return typeof value === "object" && value !== null ? (value as Record<string, unknown>)[name] : undefined;
}

export function readNotebook(json: string): Notebook | { readonly error: string } {
  let document: unknown;
  try {
    document = JSON.parse(json);
  } catch (error) {
    return { error: `the notebook is not valid JSON: ${error instanceof Error ? error.message : error}` };
  }
  const allCells = field(document, "cells");
  if (!Array.isArray(allCells)) return { error: "the notebook has no list of cells; only format version 4 is read" };
  if (!isPython(field(document, "metadata"))) return { text: "", cells: [] };

  let text = `${PRELUDE}\n`;
  let firstLine = 2;
  const cells: Cell[] = [];
  for (const [index, cell] of allCells.entries()) {
    if (field(cell, "cell_type") !== "code") continue;
    const source = field(cell, "source");
    const code = Array.isArray(source) ? source.join("") : source;
    if (typeof code !== "string") return { error: `cell ${index + 1} of the notebook has no source` };
    const lines = pythonLines(code.split(/\r\n?|\n/));
    cells.push({ number: index + 1, firstLine });
    text += `${lines.join("\n")}\n`;
    firstLine += lines.length;
  }
  return { text, cells };
}

function isPython(metadata: unknown): boolean {
  const language = field(field(metadata, "language_info"), "name") ?? field(field(metadata, "kernelspec"), "language");
  return typeof language !== "string" || /^i?python/i.test(language);
}

/** One line out for each line in, so that positions hold. */
function pythonLines(lines: readonly string[]): string[] {
  const code = lines.filter((line) => line.trim() !== "");
  const isForeign = /^\s*%%/.test(code[0] ?? "") && !PYTHON_CELL_MAGIC.test(code[0]);
  if (isForeign || (code.length === 1 && AUTOMAGIC.test(code[0]))) return lines.map(() => "");

  const statement = new OpenStatement();
  let continuesMagic = false;
  return lines.map((line) => {
    const timed = statement.isOpen ? line : line.replace(TIMED_STATEMENT, keepColumns);
    const replacement = continuesMagic ? "" : statement.isOpen ? undefined : replaceMagic(timed);
    continuesMagic = replacement !== undefined && line.endsWith("\\");
    if (replacement === undefined) statement.advance(timed);
    return replacement ?? timed;
  });
}

/** `%time x = f()` defines `x`. */
function keepColumns(_match: string, indent: string, magic: string): string {
  return indent + "pass;".padEnd(magic.length);
}

function replaceMagic(line: string): string | undefined {
  const magic = MAGIC_OR_HELP.exec(line);
  if (magic) return `${magic[1]}pass`;
  const assigned = ASSIGNED_MAGIC.exec(line);
  return assigned ? assigned[1] + ANYTHING : undefined;
}

/** Follows brackets and strings, since a line that continues a statement may begin with `%` or `!=`. */
class OpenStatement {
  private depth = 0;
  private quote = "";
  private endsInBackslash = false;

  get isOpen(): boolean {
    return this.depth > 0 || this.quote !== "" || this.endsInBackslash;
  }

  advance(line: string): void {
    this.endsInBackslash = line.endsWith("\\");
    for (const [token] of line.matchAll(STRING_COMMENT_OR_BRACKET)) {
      if (this.quote !== "") {
        if (token.startsWith(this.quote)) this.quote = "";
      } else if (token === "#") break;
      else if (token[0] === '"' || token[0] === "'") this.quote = token;
      else if ("([{".includes(token)) this.depth++;
      else if (")]}".includes(token) && this.depth > 0) this.depth--;
    }
    if (this.quote.length === 1 && !this.endsInBackslash) this.quote = "";
  }
}
