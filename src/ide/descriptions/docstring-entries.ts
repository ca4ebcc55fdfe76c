/** What a docstring says of one parameter or attribute, in the styles of Sphinx, Google and NumPy. */

export function describedEntry(docstring: string, name: string): string | undefined {
  const starred = `(?:\\\\?\\*){0,2}${name}`;
  const sphinx = new RegExp(`^\\s*:(?:param|arg|keyword|ivar|var|cvar)\\s+(?:[^:]*\\s)?${starred}\\s*:(.*)`);
  const google = new RegExp(`^\\s+${starred}(?:\\s*\\(.*?\\))?:(\\s.*|)$`);
  const numpy = new RegExp(`^\\s*(?:\\w+, )*${starred}(?:, \\w+)*(?: : .*|\\s*:?)$`);
  const lines = docstring.split("\n");
  const indentOf = (line: string) => line.length - line.trimStart().length;
  for (const [index, line] of lines.entries()) {
    const match = sphinx.exec(line) ?? google.exec(line) ?? numpy.exec(line);
    if (!match) continue;
    const rest = lines.slice(index + 1);
    const length = rest.findIndex((other) => other !== "" && indentOf(other) <= indentOf(line));
    const continued = length < 0 ? rest : rest.slice(0, length);
    const text = [match[1] ?? "", ...continued]
      .map((part) => part.trim())
      .join("\n")
      .trim();
    if (text !== "") return text;
  }
  return undefined;
}
