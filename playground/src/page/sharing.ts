/** A program in the fragment of a URL, which a browser sends to no server: its JSON, deflated, in base64url. */

import { nameProblem, type Program, PYTHON_VERSIONS, type SourceFile } from "../program.ts";

/** A short link can inflate to a great deal. */
const LARGEST_PROGRAM = 2_000_000;

export async function toFragment(program: Program): Promise<string> {
  const deflated = new Blob([JSON.stringify(program)]).stream().pipeThrough(new CompressionStream("deflate-raw"));
  const bytes = new Uint8Array(await new Response(deflated).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Nothing if it is cut short, too large, or no program. */
export async function fromFragment(fragment: string): Promise<Program | undefined> {
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output) {
      size += chunk.length;
      if (size > LARGEST_PROGRAM) output.error();
      else output.enqueue(chunk);
    },
  });
  try {
    const bytes = Uint8Array.from(atob(fragment.replaceAll("-", "+").replaceAll("_", "/")), (one) => one.charCodeAt(0));
    const inflated = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate-raw")).pipeThrough(limit);
    return validProgram(await new Response(inflated).json());
  } catch {
    return undefined;
  }
}

function validProgram({ files: listed, pythonVersion, shown, line }: Record<string, unknown>): Program | undefined {
  const files: SourceFile[] = [];
  for (const { name, text } of Array.isArray(listed) ? listed : []) {
    if (typeof name !== "string" || typeof text !== "string" || nameProblem(name, files)) return undefined;
    // The editor and the checker would count these differently.
    files.push({ name, text: text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n") });
  }
  if (files.length === 0) return undefined;
  return {
    files,
    pythonVersion: PYTHON_VERSIONS.find((version) => version === pythonVersion) ?? PYTHON_VERSIONS[0],
    shown: (files.find(({ name }) => name === shown) ?? files[0]).name,
    line: typeof line === "number" && Number.isInteger(line) ? line : 1,
  };
}
